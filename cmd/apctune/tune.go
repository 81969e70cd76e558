package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/progress"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/simulate/tune"
)

func init() { commands = append(commands, tuneCommand) }

func tuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune",
		Short: "Find the settings that keep the caches healthy in the least memory",
		Long: `Searches for the least memory with which a workload causes no cache-full event, no failed store and no
time stuck full, adds headroom, and prints the settings with the evidence for them.`,
		Example: `  apctune tune --demo
  apctune tune --log access.log --docroot /var/www/html --ini /etc/php/8.2/fpm
  apctune tune --trace app.jsonl --ini php.ini --max-memory 256M --write`,
		Args: noArgs,
	}
	inputs := addForecastFlags(cmd)
	options := tune.Options{Headroom: tune.DefaultHeadroom}
	cmd.Flags().Var(share{&options.Headroom, 10}, "headroom", "memory to add to the least that is healthy")
	cmd.Flags().Var((*memorySize)(&options.MaxMemory), "max-memory", "cap on the shared memory of all tuned caches, such as 256M")
	cmd.Flags().StringSliceVar(&options.Only, "only", nil, "change only the setting with this `NAME`; repeats")
	write := cmd.Flags().Bool("write", false, "apply the advice to the files of --ini, where each setting takes effect")
	format := addFormatFlag(cmd, render.FormatCSV, render.FormatMarkdown)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		session, err := inputs.open(cmd)
		if err != nil {
			return err
		}
		ctx, finish := session.Track(cmd.Context(), forecast.TuningReplays, progress.Bar(cmd.ErrOrStderr(), "Tuning"))
		tuning, err := session.Tune(ctx, session.Current.Values, options)
		if finish(); err != nil {
			return err
		}
		if !*write {
			return writeForecast(cmd, *format, tuning)
		}
		plan, err := tuning.Plan()
		if err == nil {
			err = plan.Write()
		}
		if err == nil {
			err = writeForecast(cmd, *format, tuning)
		}
		if err == nil && len(plan.Changes) > 0 {
			cmd.PrintErrf("\n%sWritten. Restart PHP to put it in force.\n", render.Patch(plan.Diff(), true))
		}
		return err
	}
	return cmd
}
