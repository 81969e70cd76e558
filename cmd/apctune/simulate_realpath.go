package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
)

func init() { simulateCommands = append(simulateCommands, realpathCommand) }

func realpathCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "realpath",
		Short: "Size the realpath cache, and see what a symlink deploy leaves behind",
		Example: `  apctune simulate realpath --docroot /var/www/html
  apctune simulate realpath --demo --try realpath_cache_size=16K,4096K --workers 20
  apctune simulate realpath --docroot /srv/current --ini /etc/php/8.2/fpm --deploy symlink`,
		Args: noArgs,
	}
	inputs := addForecastFlags(cmd)
	inputs.addTryFlag(cmd)
	workers := addWorkersFlag(cmd, "number of PHP workers, each with a cache of its own")
	format := addFormatFlag(cmd, render.FormatCSV)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		request, err := inputs.request()
		if err != nil {
			return err
		}
		in, err := request.Realpath(cmd.Context())
		if err != nil {
			return err
		}
		in.Workers = int(*workers)
		result, err := neighbours.Realpath(cmd.Context(), in)
		if err != nil {
			return err
		}
		return present(cmd, *format, result, page.Realpath)
	}
	return cmd
}
