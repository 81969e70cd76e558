package main

import (
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/tui"
)

func init() { commands = append(commands, dashboardCommand) }

func dashboardCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dashboard [PATH...]",
		Short: "Watch a server, browse its memory and try settings, in the terminal",
		Long: `Shows the verdict, findings, settings, forecasts and memory by site in the terminal. With no arguments it
finds this machine's PHP-FPM, as check does. Changes are staged, and written to the files only when you
confirm them. Press ? for the keys.`,
		Example: `  apctune dashboard
  apctune dashboard --demo
  apctune dashboard /etc/php/8.2/fpm --log access.log --docroot /var/www/html
  apctune dashboard --exec 'docker exec -i web'`,
	}
	inputs, server := addForecastFlags(cmd), addServerFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		request, err := inputs.request()
		if err != nil {
			return err
		}
		request.Ini = append(request.Ini, paths...)
		in := workbench.Inputs{Request: request, Project: inputs.target.project}
		in.Server, err = server.source()
		if err != nil {
			return err
		}
		if err := checkTerminal(slices.Concat(request.Inputs.Traces, request.Inputs.Logs, request.Ini, []string{server.from})); err != nil {
			return err
		}
		if in.Server == nil && !in.HasFiles() && !in.HasTraffic() && len(in.Set) == 0 {
			in = workbench.FindServers(cmd.Context(), in)
		}
		return tui.Run(cmd.Context(), in, os.Stdout)
	}
	return tidiesUp(cmd)
}

// checkTerminal allows standard input to carry one of the inputs. The keys then come from the controlling terminal.
func checkTerminal(inputs []string) error {
	piped := slices.Contains(inputs, "-")
	keyboard := term.IsTerminal(int(os.Stdin.Fd()))
	switch {
	case !toTerminal() || os.Getenv("TERM") == "dumb" || !keyboard && !piped:
		return errors.New("the dashboard needs a terminal: without one, use apctune check, lint, show, simulate, tune or status")
	case keyboard && piped:
		return errors.New("- stands for standard input, which is the keyboard here: pipe the input in, or name its file")
	}
	return nil
}
