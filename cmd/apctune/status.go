package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

func init() { commands = append(commands, statusCommand) }

const formatPrometheus render.Format = "prometheus"

// statusRun is the flags of one status command.
type statusRun struct {
	cmd    *cobra.Command
	server *serverFlags
	source live.Source
	target *targetFlags
	format *render.Format
	failOn string

	inis              []string
	save              string
	top               int
	watch, printProbe bool
	interval          time.Duration
}

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status --fcgi ADDRESS",
		Short: "Read and judge the caches of a running PHP-FPM",
		Long: `Asks a running pool for the figures and settings of OPcache, APCu and the realpath cache, and runs
the rules on them. A temporary probe script does the reading; it changes nothing on the server.`,
		Example: `  apctune status --fcgi unix:/run/php/php8.2-fpm.sock
  apctune status --fcgi 127.0.0.1:9000 --ini /etc/php/8.2/fpm --watch
  apctune status --fcgi unix:/run/php/php8.2-fpm.sock --save trace.jsonl`,
		Args: noArgs,
	}
	s := &statusRun{cmd: cmd, server: addServerFlags(cmd), target: addTargetFlags(cmd), format: addFormatFlag(cmd, formatPrometheus), failOn: "warning"}
	addChoiceFlag(cmd, &s.failOn, "fail-on", "lowest level that gives exit status 1", "error", "warning", "note", "off")
	flags := cmd.Flags()
	flags.Var((*repeated)(&s.inis), "ini", "configuration file or folder `PATH` to compare with what is running; repeats")
	flags.StringVar(&s.save, "save", "", "write the cached scripts and entries to `FILE`, as a trace for simulate and tune")
	flags.IntVar(&s.top, "top", 0, "list the `N` largest scripts and APCu entries")
	flags.BoolVar(&s.server.showKeys, "show-keys", false, "do not hash APCu's keys in --top and --save")
	flags.BoolVar(&s.watch, "watch", false, "keep reading until Ctrl-C")
	flags.DurationVar(&s.interval, "interval", 2*time.Second, "`TIME` between readings with --watch")
	flags.BoolVar(&s.printProbe, "print-probe", false, "print the probe, to place by hand for a chroot, a container or another host")
	for _, toldByServer := range []string{"php", "apc", "apcu", "sapi"} {
		cobra.CheckErr(flags.MarkHidden(toldByServer))
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return s.run(cmd.Context()) }
	return tidiesUp(cmd)
}

func (s *statusRun) run(ctx context.Context) error {
	if s.printProbe {
		fmt.Fprint(s.cmd.OutOrStdout(), live.Probe)
		return nil
	}
	if err := s.check(); err != nil {
		return err
	}
	result, err := s.read(ctx)
	if err != nil {
		return err
	}
	if s.watch {
		return s.keepWatching(ctx, result)
	}
	if err := s.write(s.cmd.OutOrStdout(), result); err != nil {
		return err
	}
	if reason := result.Denied(); reason != "" {
		return errors.New(reason)
	}
	failOn, err := rules.ParseSeverity(s.failOn)
	if err == nil && slices.ContainsFunc(result.Findings, func(f rules.Finding) bool { return f.Fails(failOn) }) {
		return errFailedCheck
	}
	return err
}

func (s *statusRun) check() error {
	switch {
	case !s.server.given():
		return errors.New("status needs --fcgi unix:PATH or --fcgi HOST:PORT: copy the address from the pool's listen line")
	case s.top < 0:
		return fmt.Errorf("--top %d: give 1 or more", s.top)
	case s.interval < 100*time.Millisecond:
		return fmt.Errorf("--interval %s: give 100ms or more", s.interval)
	case s.watch && s.save != "":
		return errors.New("--save writes one reading: leave out --watch")
	}
	source, err := s.server.source(s.top > 0 || s.save != "")
	s.source = source
	return err
}

type statusResult struct {
	*live.Status
	Findings []rules.Finding `json:"findings"`
}

func (s *statusRun) read(ctx context.Context) (*statusResult, error) {
	given, err := s.target.target()
	if err != nil {
		return nil, err
	}
	status, err := s.source.Read(ctx)
	if err != nil {
		return nil, err
	}
	var files *directives.Config
	if len(s.inis) > 0 {
		installation, err := discover.One(s.inis, discover.Options{Given: status.Complete(given)})
		if err != nil {
			return nil, fmt.Errorf("--ini: %w", err)
		}
		files = installation.Config
	}
	if s.save != "" {
		if err := s.saveWorkload(status); err != nil {
			return nil, fmt.Errorf("--save: %w", err)
		}
	}
	status.KeepLargest(s.top)
	return &statusResult{status, words.List(status.Findings(given, files))}, nil
}

func (s *statusRun) saveWorkload(status *live.Status) error {
	work, err := status.Workload()
	if err == nil {
		err = saveTrace(s.save, work)
	}
	if err != nil {
		return err
	}
	stderr := s.cmd.ErrOrStderr()
	fmt.Fprintf(stderr, "Saved %s (scripts: %s, APCu entries: %s).\n", words.Safe(s.save), words.Count(len(work.Files)), words.Count(len(work.Keys)))
	for _, note := range work.Notes {
		fmt.Fprintln(stderr, "Note:", note)
	}
	return nil
}

func (s *statusRun) write(w io.Writer, result *statusResult) error {
	switch {
	case *s.format == render.FormatJSON && s.watch:
		return json.NewEncoder(w).Encode(result)
	case *s.format == render.FormatJSON:
		return render.JSON(w, result)
	case *s.format == formatPrometheus:
		result.WritePrometheus(w, result.Findings)
		return nil
	}
	if err := result.WriteText(w); err != nil {
		return err
	}
	fmt.Fprintln(w)
	if len(result.Findings) == 0 {
		fmt.Fprintln(w, "No findings.")
	}
	render.WriteFindings(w, result.Findings, wantsColor())
	return nil
}
