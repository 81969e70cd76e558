package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/progress"
	"github.com/apctune/apctune/internal/present/render"
)

func init() { commands = append(commands, tuneCommand) }

type tuneFlags struct {
	inputs   *forecastFlags
	server   *serverFlags
	options  verdict.Options
	headroom float64
	write    bool
	format   *render.Format
}

func tuneCommand() *cobra.Command {
	flags := tuneFlags{options: verdict.Options{Curves: true}, headroom: -1}
	cmd := &cobra.Command{
		Use:   "tune",
		Short: "Get safe cache sizes for a running server, or for your traffic",
		Long: `Says whether the caches are healthy, and which lines to change. Give a running server, a log with its document root,
a trace, or several of these. A size that must rise gets room for deploys. No size is lowered unless you ask,
because reserved memory takes no RAM until it is used.`,
		Example: `  apctune tune --demo
  apctune tune --fcgi unix:/run/php/php8.2-fpm.sock
  apctune tune --log access.log --docroot /var/www/html --ini /etc/php/8.2/fpm
  apctune tune --trace app.jsonl --ini php.ini --max-memory 256M --write`,
		RunE: flags.run,
	}
	flags.inputs, flags.server = addForecastFlags(cmd), addServerFlags(cmd)
	cmd.Flags().Var(share{&flags.headroom, 10}, "headroom", "room to add to the need, such as 20%, in place of a second copy of the code")
	cmd.Flags().BoolVar(&flags.options.Shrink, "shrink", false, "also lower sizes that are larger than needed; needs a server or a trace")
	cmd.Flags().Var((*memorySize)(&flags.options.MaxMemory), "max-memory", "limit for the shared memory of all tuned caches, such as 256M; may lower a size")
	cmd.Flags().StringSliceVar(&flags.options.Only, "only", nil, "change only the setting with this `NAME`; repeats")
	cmd.Flags().BoolVar(&flags.write, "write", false, "apply the advice to the files of --ini, where each setting takes effect")
	flags.format = addFormatFlag(cmd, render.FormatCSV, render.FormatHTML)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if flags.server.given() {
			tidiesUp(cmd) // the probe has to be removed, even after Ctrl-C
		}
		return noArgs(cmd, args)
	}
	return cmd
}

func (f *tuneFlags) run(cmd *cobra.Command, _ []string) error {
	delayCollection()
	session, err := f.open(cmd)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("headroom") {
		f.options.Headroom = &f.headroom
	}
	ctx, finish := session.Track(cmd.Context(), forecast.TuningReplays, progress.Bar(cmd.ErrOrStderr(), "Tuning"))
	tuning, err := session.Tune(ctx, session.Current.Values, f.options)
	finish()
	if err != nil {
		return err
	}
	if !f.write {
		return present(cmd, *f.format, tuning, page.Tune)
	}
	if err := checkFilesAreGiven(session, tuning.Changes); err != nil {
		return err
	}
	plan, err := tuning.Plan()
	if err != nil {
		return err
	}
	if err := plan.Write(); err != nil {
		return err
	}
	err = present(cmd, *f.format, tuning, page.Tune)
	if len(plan.Changes) > 0 {
		cmd.PrintErrf("\n%sWritten. Restart PHP to put it in force.\n", render.Patch(plan.Diff(), true))
	}
	return err
}

// checkFilesAreGiven refuses to write a line that one of the server's other files would override.
func checkFilesAreGiven(session *forecast.Session, changes []verdict.Change) error {
	for _, change := range changes {
		if session.Config != nil && change.Line > 0 && !verdict.HasFile(session.Config, change.File) {
			return fmt.Errorf("nothing was written: the server takes %s from %s, so add that file with --ini", change.Name, change.File)
		}
	}
	return nil
}

func (f *tuneFlags) open(cmd *cobra.Command) (*forecast.Session, error) {
	request, err := f.inputs.request()
	if err != nil {
		return nil, err
	}
	source, err := f.server.source()
	switch {
	case err != nil:
		return nil, err
	case source == nil && !request.Demo && !request.Inputs.Given():
		return nil, errors.New("there is no workload: give a running server with --fcgi, or --log with --docroot, or --trace, or try --demo")
	case source != nil && request.Demo:
		return nil, errors.New("--demo is not your server's traffic: leave out --demo or the server")
	case source != nil:
		request.Reading, err = source.Read(cmd.Context())
		if err != nil {
			return nil, err
		}
	}
	return forecast.Open(cmd.Context(), request)
}
