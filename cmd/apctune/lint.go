package main

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

func init() { commands = append(commands, lintCommand) }

type lintFlags struct {
	replay                  *forecastFlags
	format                  *render.Format
	failOn                  string
	baseline, writeBaseline string
	diff, fix               bool
}

func lintCommand() *cobra.Command {
	var flags lintFlags
	cmd := &cobra.Command{
		Use:   "lint [PATH...]",
		Short: "Find faults in PHP's cache settings",
		Long: `Find faults in the cache settings of php.ini, conf.d, FPM pools, .user.ini, Apache and nginx files and Dockerfiles.
With no path, search the working directory. With --log or --trace, also predict whether the caches fill up.
Exit status: 0 fine, 1 findings at or above --fail-on, 2 trouble.`,
		Example: `  apctune lint /etc/php
  apctune lint --php 8.3 --app symfony --format github .
  apctune lint --diff docker/php
  apctune lint --log access.log --docroot /var/www/html /etc/php/8.2/fpm`,
		RunE: flags.run,
	}
	flags.replay = addReplayFlags(cmd)
	flags.format = addFormatFlag(cmd, report.SARIF, report.GitHub, report.GitLab, report.Checkstyle, report.JUnit, render.FormatMarkdown)
	addChoiceFlag(cmd, &flags.failOn, "fail-on", "lowest level that gives exit status 1, warning unless set", "error", "warning", "note", "off")
	cmd.Flags().StringVar(&flags.baseline, "baseline", "", "report only findings that this `FILE` does not hold")
	cmd.Flags().StringVar(&flags.writeBaseline, "write-baseline", "", "record the present findings in this `FILE`")
	cmd.Flags().BoolVar(&flags.diff, "diff", false, "print the certain fixes as a patch, and change nothing")
	cmd.Flags().BoolVar(&flags.fix, "fix", false, "apply the certain fixes, and report what is left")
	cmd.MarkFlagsMutuallyExclusive("diff", "fix", "write-baseline")
	cmd.MarkFlagsMutuallyExclusive("diff", "format")
	return cmd
}

func (f *lintFlags) options(ctx context.Context) (lint.Options, error) {
	request, err := f.replay.request()
	if err != nil {
		return lint.Options{}, err
	}
	options := lint.Options{Target: request.Inputs.Target, Project: f.replay.target.project}
	if request.Inputs.Given() || request.Demo {
		advisor, err := forecast.NewAdvisor(ctx, request)
		if err != nil {
			return options, err
		}
		options.Target = advisor.Target()
		options.Forecast = func(i *discover.Installation) (*rules.Forecast, error) { return advisor.Forecast(ctx, i) }
	}
	options.Project.Baseline = cmp.Or(f.baseline, options.Project.Baseline)
	if f.writeBaseline != "" {
		options.Project.Baseline = ""
	}
	options.Project.FailOn = cmp.Or(options.Project.FailOn, rules.Warning)
	if f.failOn != "" {
		options.Project.FailOn, err = rules.ParseSeverity(f.failOn)
	}
	return options, err
}

func (f *lintFlags) run(cmd *cobra.Command, paths []string) error {
	options, err := f.options(cmd.Context())
	if err != nil {
		return err
	}
	result, err := lint.Run(paths, options)
	if err = cmp.Or(err, cmd.Context().Err()); err != nil { // nothing is written after Ctrl-C
		return err
	}
	if app := options.Target.App; app != "" && !rules.KnowsApp(app) {
		cmd.PrintErrf("apctune: nothing is known about the application %q, so only the general rules apply\n", app)
	}
	for _, reason := range result.Skipped {
		cmd.PrintErrln("apctune: skipped:", words.Safe(reason))
	}
	if f.writeBaseline != "" {
		if err = lint.WriteBaseline(f.writeBaseline, result.Findings); err == nil {
			cmd.PrintErrln(words.Safe("Recorded in " + f.writeBaseline + ": " + report.Summary(result)))
		}
		return err
	}
	if f.fix {
		if err = applyFixes(cmd, result); err == nil {
			result, err = lint.Run(paths, options)
		}
	}
	if err == nil {
		err = f.print(cmd, result, options.Project.FailOn, len(paths) == 0)
	}
	if err == nil && result.Fails(options.Project.FailOn) {
		return errFailedCheck
	}
	return err
}

func applyFixes(cmd *cobra.Command, result *lint.Result) error {
	plan, err := lint.Fixes(result.Findings)
	if err == nil {
		err = plan.Write()
	}
	if err != nil {
		return err
	}
	for _, change := range plan.Changes {
		cmd.PrintErrln("Fixed", words.Safe(change.Path))
	}
	return nil
}

func (f *lintFlags) print(cmd *cobra.Command, result *lint.Result, failOn rules.Severity, withFiles bool) error {
	out := cmd.OutOrStdout()
	if f.diff {
		plan, err := lint.Fixes(result.Findings)
		if err == nil {
			fmt.Fprint(out, render.Patch(plan.Diff(), toTerminal()))
			cmd.PrintErrln(report.Summary(result))
		}
		return err
	}
	if err := report.Write(out, result, report.Options{Format: *f.format, Color: wantsColor(), FailOn: failOn}); err != nil {
		return err
	}
	switch *f.format {
	case render.FormatText:
		report.Context(out, result, withFiles)
	case render.FormatJSON: // it holds the same
	default:
		report.Context(cmd.ErrOrStderr(), result, withFiles)
	}
	return nil
}

func toTerminal() bool { return term.IsTerminal(int(os.Stdout.Fd())) }

func wantsColor() bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && toTerminal()
}
