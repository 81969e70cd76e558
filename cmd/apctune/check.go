package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/check"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/apply"
	"github.com/apctune/apctune/rules"
)

func init() { commands = append(commands, checkCommand) }

// checkRun is the flags of one check command.
type checkRun struct {
	cmd      *cobra.Command
	server   *serverFlags
	target   *targetFlags
	workload *workloadFlags
	format   *render.Format
	failOn   string
	headroom float64

	options          check.Options
	threshold        rules.Severity
	apply, undo, yes bool
}

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Find this server's PHP-FPM, say what is wrong with its caches, and mend it",
		Long: `Finds each running PHP-FPM with its ini files and pools, and its sites in nginx, Apache and Caddy.
Gives one verdict for each, and the settings to change. Nothing changes without --apply.
Exit status: 0 fine, 1 findings at or above --fail-on, 2 trouble, such as a server that could not be read.`,
		Example: `  apctune check
  apctune check --apply
  apctune check --undo
  apctune check --pid 812 --format html > report.html`,
		Args: noArgs,
	}
	c := &checkRun{cmd: cmd, server: addServerFlags(cmd), target: addTargetFlags(cmd), workload: addWorkloadFlags(cmd), headroom: -1}
	c.format = addFormatFlag(cmd, render.FormatHTML)
	addChoiceFlag(cmd, &c.failOn, "fail-on", "lowest level that gives exit status 1, warning unless set", "error", "warning", "note", "off")
	flags := cmd.Flags()
	flags.IntVar(&c.options.Search.PID, "pid", 0, "check only the PHP-FPM master with this process `ID`")
	flags.Var((*repeated)(&c.options.INIs), "ini", "configuration file or folder `PATH`, in place of those that PHP names; repeats")
	flags.BoolVar(&c.options.Advice.Shrink, "shrink", false, "also lower sizes that are larger than needed")
	flags.Var(share{&c.headroom, 10}, "headroom", "room to add to the need, such as 20%, in place of a second copy of the code")
	flags.Var((*memorySize)(&c.options.Advice.MaxMemory), "max-memory", "cap on the shared memory of each server's caches, such as 512M")
	flags.StringSliceVar(&c.options.Advice.Only, "only", nil, "change only the setting with this `NAME`; repeats")
	flags.BoolVar(&c.apply, "apply", false, "make the changes and reload PHP-FPM, after asking")
	flags.BoolVar(&c.undo, "undo", false, "restore the files of the last --apply, and reload PHP-FPM")
	flags.BoolVar(&c.yes, "yes", false, "do not ask before --apply or --undo")
	for _, toldByServer := range []string{"php", "apc", "apcu", "sapi"} {
		cobra.CheckErr(flags.MarkHidden(toldByServer))
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return c.run(cmd.Context()) }
	return tidiesUp(cmd)
}

func (c *checkRun) run(ctx context.Context) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	if err := c.completeOptions(); err != nil {
		return err
	}
	switch {
	case c.undo:
		return c.runUndo(ctx)
	case c.apply:
		return c.runApply(ctx)
	}
	c.options.JournalDir = apply.DefaultDir()
	result, err := c.checkAndPrint(ctx)
	if err != nil {
		return err
	}
	return c.exitStatus(result)
}

func (c *checkRun) checkFlags() error {
	switch {
	case c.apply && c.undo:
		return errors.New("give --apply or --undo, not both")
	case c.yes && !c.apply && !c.undo:
		return errors.New("--yes goes with --apply or --undo")
	case c.cmd.Flags().Changed("pid") && c.options.Search.PID <= 0:
		return fmt.Errorf("--pid %d: give the process id of a PHP-FPM master", c.options.Search.PID)
	case (c.apply || c.undo) && (c.server.given() || len(c.options.INIs) > 0):
		return errors.New("--apply and --undo change only what check finds by itself: pick a master with --pid, not --fcgi, --exec, --url, --from or --ini")
	case c.apply && !c.yes && slices.Contains(slices.Concat(c.workload.given.Logs, c.workload.given.Traces), "-"):
		return errors.New("standard input holds a log or a trace, so --apply cannot ask: add --yes")
	}
	return nil
}

func (c *checkRun) completeOptions() (err error) {
	options := &c.options
	if options.Target, err = c.target.target(); err != nil {
		return err
	}
	if options.Source, err = c.server.source(); err != nil {
		return err
	}
	if c.headroom >= 0 {
		options.Advice.Headroom = &c.headroom
	}
	options.Charts = *c.format == render.FormatHTML
	options.Advice.Curves = options.Charts || verbose(c.cmd)
	options.Timeout, options.Levels, options.Traffic = c.server.timeout, c.target.project.Levels, c.workload.inputs()
	c.threshold = cmp.Or(c.target.project.FailOn, rules.Warning)
	if c.failOn != "" {
		c.threshold, err = rules.ParseSeverity(c.failOn)
	}
	return err
}

// checkAndPrint gives the live verdicts before it reads any log, since that may take long.
func (c *checkRun) checkAndPrint(ctx context.Context) (*check.Result, error) {
	result, err := check.Start(ctx, c.options)
	if err != nil {
		return nil, err
	}
	options := page.CheckOptions{Roomy: *c.format != render.FormatText || verbose(c.cmd), Applying: c.apply}
	if *c.format == render.FormatText && result.HasTraffic() {
		if err := present(c.cmd, *c.format, result, page.CheckOverview); err != nil {
			return nil, err
		}
		fmt.Fprintln(c.cmd.OutOrStdout())
	}
	if err := untilInterrupted(ctx, result.ReadTraffic); err != nil {
		return nil, err
	}
	return result, present(c.cmd, *c.format, result, func(r *check.Result) render.Document { return page.Check(r, options) })
}

// untilInterrupted stops waiting at Ctrl-C for work that may be blocked in a read.
func untilInterrupted(ctx context.Context, work func(context.Context) error) error {
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// exitStatus never gives 0 while a server is unread, since that would say that it is sound.
func (c *checkRun) exitStatus(result *check.Result) error {
	unread := result.Unread()
	switch {
	case len(result.Servers) == 0 && len(result.OtherPHP) > 0:
		return fmt.Errorf("no PHP-FPM is running, but PHP runs as %s: read it with --url (see apctune status --print-probe), or check its files with apctune lint",
			strings.Join(result.OtherPHP, " and "))
	case len(result.Servers) == 0:
		return errors.New("no PHP-FPM is running here, or this user cannot see it: to check the files alone, run apctune lint /etc/php")
	case len(unread) < len(result.Servers) && result.Fails(c.threshold):
		return errFailedCheck
	case len(unread) > 0:
		return fmt.Errorf("the caches of %s could not be read", unread[0].Name())
	}
	return nil
}
