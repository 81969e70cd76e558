package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

func init() { commands = append(commands, workloadCommand) }

func workloadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "workload",
		Short: "Show what was understood of a log, a trace or a document root",
		Long: `Show the requests, scripts and sizes that simulate and tune would replay.

Sizes are measured when a trace gives them, estimated when they come from the source
under --docroot, and assumed when there is only a log.`,
		Example: `  apctune workload --log /var/log/nginx/access.log
  apctune workload --log 'access.log*' --docroot /var/www/html
  apctune workload --trace app.jsonl --format json`,
		Args: noArgs,
	}
	inputs, targetFlags, format := addWorkloadFlags(cmd), addTargetFlags(cmd), addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		in := inputs.inputs()
		if in.Target, err = targetFlags.target(); err != nil {
			return err
		}
		w, err := load.Describe(cmd.Context(), in)
		if err != nil {
			return err
		}
		return writeWorkload(cmd.OutOrStdout(), w, *format)
	}
	return cmd
}

func writeWorkload(out io.Writer, w *workload.Workload, format render.Format) error {
	const shownRoutes = 10
	summary, routes := load.Summarize(w), load.Routes(w)
	if format == render.FormatJSON {
		return render.JSON(out, struct {
			Workload load.Summary        `json:"workload"`
			Routes   []load.RouteSummary `json:"routes"`
		}{summary, routes})
	}
	for _, line := range summary.Lines() {
		fmt.Fprintln(out, words.Wrap(line, 100, "          "))
	}
	if len(routes) == 0 {
		return nil
	}
	table := render.Table{Header: []string{"Route", "Requests", "Scripts", "Compiled"}}
	for _, route := range routes[:min(len(routes), shownRoutes)] {
		table.Add(fmt.Sprintf("%.70s", route.Host+route.URL), words.Count(route.Requests), words.Count(route.Scripts), words.Bytes(route.CachedBytes))
	}
	fmt.Fprintln(out)
	if err := table.Write(out, format); err != nil {
		return err
	}
	if more := len(routes) - shownRoutes; more > 0 {
		fmt.Fprintf(out, " and %s more; --format json lists them all\n", words.Count(more))
	}
	return nil
}
