package main

import (
	"errors"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
)

func init() { simulateCommands = append(simulateCommands, writeBufferCommand) }

func writeBufferCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "write-buffer",
		Short: "Predict the writes that the YOURLS cache plugin saves, and the clicks that it loses",
		Long: `Takes each redirect in a log as a click on its keyword. The settings are the plugin's APC_CACHE_* or YAPC_*
constants, and the apc.* settings of the user cache that holds its buffers.`,
		Example: `  apctune simulate write-buffer --demo
  apctune simulate write-buffer --log access.log --config user/config.php --restart-every 1d
  apctune simulate write-buffer --log access.log --load 1.5 --try APC_CACHE_MAX_LOAD=0.7,4`,
		Args: noArgs,
	}
	inputs := addForecastFlags(cmd)
	inputs.addTryFlag(cmd)
	cmd.Flag("demo").Usage = "replay a generated hour of a busy URL shortener"
	config := cmd.Flags().String("config", "", "YOURLS's config.php, as `FILE`; it is read, not run")
	load := cmd.Flags().Float64("load", 0, "the server's 1-minute load average, as `N`")
	var flushEvery, restartEvery time.Duration
	cmd.Flags().Var((*longDuration)(&flushEvery), "flush-every", "call the flushcache API action at this interval, such as 5m")
	cmd.Flags().Var((*longDuration)(&restartEvery), "restart-every", "restart PHP at this interval, such as 1d")
	format := addFormatFlag(cmd, render.FormatCSV)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *load < 0 || math.IsNaN(*load) {
			return errors.New("--load is a load average: give 0 or more")
		}
		request, err := inputs.request()
		if err != nil {
			return err
		}
		in, err := request.WriteBuffer(cmd.Context(), *config)
		if err != nil {
			return err
		}
		in.Load, in.FlushEvery, in.RestartEvery = *load, flushEvery, restartEvery
		result, err := neighbours.WriteBuffer(cmd.Context(), in)
		if err != nil {
			return err
		}
		return present(cmd, *format, result, page.WriteBuffer)
	}
	return cmd
}
