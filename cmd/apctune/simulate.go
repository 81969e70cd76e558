package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/progress"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

func init() { commands = append(commands, simulateCommand) }

func simulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Predict what given settings would do with your traffic",
		Long: `Replays an access log or a trace through a model of OPcache, APCu or APC, once for each candidate.
With --sapi cgi it compares no cache, shared memory and the on-disk cache.`,
		Example: `  apctune simulate --demo
  apctune simulate --log access.log --docroot /var/www/html --try opcache.memory_consumption=64,128,256
  apctune simulate --trace app.jsonl --log access.log --ini docker/php.ini --max-cache-full 0`,
		Args: noArgs,
	}
	inputs := addForecastFlags(cmd)
	inputs.addTryFlag(cmd)
	var files repeated
	cmd.Flags().Var(&files, "candidate", "add a candidate with the settings in an ini `FILE`; repeats")
	gate := forecast.Gate{MinHitRatio: -1}
	cmd.Flags().Int64Var(&gate.MaxCacheFull, "max-cache-full", 0, "exit 1 if a candidate's caches run full more than `N` times, or stay full")
	cmd.Flags().Var(share{&gate.MinHitRatio, 1}, "min-hit-ratio", "exit 1 if a candidate's hit ratio is lower, such as 0.99")
	format := addFormatFlag(cmd, render.FormatCSV, render.FormatHTML)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		delayCollection()
		if gate.MaxCacheFull < 0 {
			return errors.New("--max-cache-full cannot be negative")
		}
		if !cmd.Flags().Changed("max-cache-full") {
			gate.MaxCacheFull = -1
		}
		session, err := inputs.open(cmd)
		if err != nil {
			return err
		}
		if session.Target.SAPI == directives.CGI {
			return simulateCGI(cmd, *format, session)
		}
		candidates, err := session.Candidates(files)
		if err != nil {
			return err
		}
		simulation, err := session.Simulate(cmd.Context(), candidates, progress.Bar(cmd.ErrOrStderr(), "Simulating"))
		if err != nil {
			return err
		}
		if err := present(cmd, *format, simulation, page.Simulate); err != nil {
			return err
		}
		complaints := simulation.Missed(gate)
		for _, complaint := range complaints {
			fmt.Fprintln(cmd.ErrOrStderr(), "apctune:", words.Safe(complaint))
		}
		if len(complaints) > 0 {
			return errFailedCheck
		}
		return nil
	}
	for _, build := range simulateCommands {
		cmd.AddCommand(build())
	}
	return cmd
}

func simulateCGI(cmd *cobra.Command, format render.Format, session *forecast.Session) error {
	for _, name := range []string{"try", "candidate", "max-cache-full", "min-hit-ratio"} {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is about shared memory, which plain CGI loses with each request: leave it out, or use --sapi fastcgi", name)
		}
	}
	comparison, err := session.CompareCGI(cmd.Context())
	if err != nil {
		return err
	}
	return present(cmd, format, comparison, page.CGI)
}
