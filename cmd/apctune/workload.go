package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/traffic/load"
)

func init() { commands = append(commands, workloadCommand) }

func workloadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "workload",
		Short: "Show what was understood of a log, a trace or a document root",
		Long: `Show the requests, scripts and sizes that simulate and tune would replay.

Sizes are measured when a trace gives them, estimated when they come from the source
under --docroot, and assumed when there is only a log.

Several traces or document roots are several sites in one cache. Give one --log for
each site, in the same order. Otherwise the logs are divided by host and by script.`,
		Example: `  apctune workload --log /var/log/nginx/access.log
  apctune workload --log 'access.log*' --docroot /var/www/html
  apctune workload --trace app.jsonl --format json`,
		Args: noArgs,
	}
	inputs, targetFlags, format := addWorkloadFlags(cmd), addTargetFlags(cmd), addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		in := inputs.inputs()
		in.Target, err = targetFlags.target()
		if err != nil {
			return err
		}
		w, err := load.Describe(cmd.Context(), in)
		if err != nil {
			return err
		}
		return present(cmd, *format, load.Description{Workload: load.Summarize(w), Routes: load.Routes(w)}, page.Workload)
	}
	return cmd
}
