package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/simulate/stampede"
)

func init() { simulateCommands = append(simulateCommands, stampedeCommand) }

func stampedeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stampede",
		Short: "Count the queries that an expiring query-cache entry lets through",
		Long: `Takes each distinct URL of a log, or key of a trace, as an entry of mysqlnd_qc's query cache. The settings are
mysqlnd_qc.ttl, mysqlnd_qc.slam_defense and mysqlnd_qc.slam_defense_ttl.`,
		Example: `  apctune simulate stampede --demo
  apctune simulate stampede --log access.log --refresh 2s --set mysqlnd_qc.ttl=60 --try mysqlnd_qc.slam_defense=0,1`,
		Args: noArgs,
	}
	inputs := addForecastFlags(cmd)
	inputs.addTryFlag(cmd)
	cmd.Flag("demo").Usage = "replay a generated hour of a busy site"
	refresh, handler := neighbours.DefaultRefresh, stampede.Shared
	cmd.Flags().Var((*longDuration)(&refresh), "refresh", "how long the query takes, such as 300ms or 2s")
	addChoiceFlag(cmd, &handler, "handler", "where results are kept", stampede.Shared, stampede.Process, stampede.APC, stampede.Memcache)
	workers := addWorkersFlag(cmd, "number of PHP workers, for --handler process")
	format := addFormatFlag(cmd, render.FormatCSV)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if refresh > 24*time.Hour {
			return errors.New("--refresh is how long one query takes: give a day or less")
		}
		request, err := inputs.request()
		if err != nil {
			return err
		}
		in, err := request.Stampede(cmd.Context())
		if err != nil {
			return err
		}
		in.Refresh, in.Handler, in.Workers = refresh, handler, int(*workers)
		result, err := neighbours.Stampede(cmd.Context(), in)
		if err != nil {
			return err
		}
		return present(cmd, *format, result, page.Stampede)
	}
	return cmd
}
