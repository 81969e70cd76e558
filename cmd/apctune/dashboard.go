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
		Short: "Change a setting, and watch the findings and the forecast follow",
		Long: `Shows findings, settings, forecasts and a running server in the terminal. Every input is optional.
Changes are staged, and written to the files only when you confirm them. Press ? for the keys.`,
		Example: `  apctune dashboard --demo
  apctune dashboard /etc/php/8.2/fpm --log access.log --docroot /var/www/html
  apctune dashboard --fcgi unix:/run/php/php8.2-fpm.sock`,
	}
	inputs, server := addForecastFlags(cmd), addServerFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		request, err := inputs.request()
		if err != nil {
			return err
		}
		request.Ini = append(request.Ini, paths...)
		in := workbench.Inputs{Request: request, Project: inputs.target.project}
		if server.given() {
			if in.Server, err = server.source(false); err != nil {
				return err
			}
		}
		// When standard input carries traffic, the keys come from the controlling terminal.
		piped := slices.Contains(request.Inputs.Traces, "-") || slices.Contains(request.Inputs.Logs, "-")
		keyboard := term.IsTerminal(int(os.Stdin.Fd()))
		switch {
		case !toTerminal() || os.Getenv("TERM") == "dumb" || !keyboard && !piped:
			return errors.New("the dashboard needs a terminal: without one, use apctune lint, show, simulate, tune or status")
		case keyboard && piped:
			return errors.New("- stands for standard input, which is the keyboard here: pipe the traffic in, or name its file")
		}
		return tui.Run(cmd.Context(), in, os.Stdout)
	}
	return tidiesUp(cmd)
}
