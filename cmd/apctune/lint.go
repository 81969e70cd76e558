package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/page"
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
	ini                     []string
}

func lintCommand() *cobra.Command {
	var flags lintFlags
	cmd := &cobra.Command{
		Use:   "lint [PATH...]",
		Short: "Find faults in PHP's cache settings",
		Long: `Find faults in PHP's cache settings: in php.ini, conf.d, FPM pools, web server files, Dockerfiles, Compose, Kubernetes,
scripts and templates, or in a saved phpinfo(). A place that sets one and cannot be judged is listed as not read.
With no path, search the working directory; "-" is standard input.
With --log or --trace, also predict whether the caches fill up.
Exit status: 0 fine, 1 findings at or above --fail-on, 2 trouble.`,
		Example: `  apctune lint /etc/php
  apctune lint --php 8.3 --app symfony --format github .
  apctune lint --diff docker/php
  apctune lint --log access.log --docroot /var/www/html /etc/php/8.2/fpm`,
		RunE: flags.run,
	}
	flags.replay = addReplayFlags(cmd)
	flags.format = addFormatFlag(cmd, report.SARIF, report.GitHub, report.GitLab, report.Checkstyle, report.JUnit, render.FormatHTML)
	addChoiceFlag(cmd, &flags.failOn, "fail-on", "lowest level that gives exit status 1, warning unless set", "error", "warning", "note", "off")
	cmd.Flags().Var((*repeated)(&flags.ini), "ini", "a `PATH` to lint, the same as an argument; repeats")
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
	paths = append(paths, f.ini...)
	if f.fix && slices.ContainsFunc(paths, isStream) {
		return errors.New("--fix cannot change standard input or a pipe: name the file, or use --diff")
	}
	options, err := f.options(cmd.Context())
	if err != nil {
		return err
	}
	result, err := lint.Run(paths, options)
	if err := cmp.Or(err, cmd.Context().Err()); err != nil { // nothing is written after Ctrl-C
		return err
	}
	if app := options.Target.App; app != "" && !rules.KnowsApp(app) {
		cmd.PrintErrf("apctune: nothing is known about the application %q, so only the general rules apply\n", app)
	}
	for _, reason := range result.Skipped {
		cmd.PrintErrln("apctune: skipped:", words.Safe(reason))
	}
	if f.writeBaseline != "" {
		if err := lint.WriteBaseline(f.writeBaseline, result.Findings); err != nil {
			return err
		}
		cmd.PrintErrln(words.Safe("Recorded in " + f.writeBaseline + ": " + report.Summary(result)))
		return nil
	}
	if f.fix {
		if err := applyFixes(cmd, result); err != nil {
			return err
		}
		result, err = lint.Run(paths, options)
		if err != nil {
			return err
		}
	}
	if err := f.print(cmd, result, options.Project.FailOn); err != nil {
		return err
	}
	if result.Fails(options.Project.FailOn) {
		return errFailedCheck
	}
	return nil
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || path == "/dev/stdin" || err == nil && !info.IsDir() && !info.Mode().IsRegular()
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

func (f *lintFlags) print(cmd *cobra.Command, result *lint.Result, failOn rules.Severity) error {
	switch format := *f.format; {
	case f.diff:
		plan, err := lint.Fixes(result.Findings)
		if err != nil {
			return err
		}
		fmt.Fprint(cmd.OutOrStdout(), render.Patch(plan.Diff(), toTerminal()))
	case report.IsForCI(format):
		if err := report.Write(cmd.OutOrStdout(), result, report.Options{Format: format, FailOn: failOn}); err != nil {
			return err
		}
		if assumed := page.Assumed(result); assumed != "" {
			cmd.PrintErrln(words.Safe(assumed))
		}
	case format == render.FormatText:
		return present(cmd, format, result, func(r *lint.Result) render.Document { return page.LintForTerminal(r, verbose(cmd)) })
	default:
		return present(cmd, format, result, page.Lint)
	}
	cmd.PrintErrln(report.Summary(result))
	return nil
}

func toTerminal() bool { return term.IsTerminal(int(os.Stdout.Fd())) }

func wantsColor() bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && toTerminal()
}
