package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/prometheus"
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
	watch, wantsProbe bool
	interval          time.Duration
}

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Read and judge the caches of one running PHP",
		Long: `Reads the figures and settings of OPcache, APCu and the realpath cache from a running PHP, and says what
is wrong. It changes nothing on the server. Name the way to it with --fcgi, --exec, --url or --from.
To find the servers on this machine, use apctune check.`,
		Example: `  apctune status --fcgi unix:/run/php/php8.2-fpm.sock
  apctune status --fcgi 127.0.0.1:9000 --ini /etc/php/8.2/fpm --watch
  apctune status --exec 'docker exec -i web'
  apctune status --from phpinfo.html
  apctune status --fcgi unix:/run/php/php8.2-fpm.sock --save trace.jsonl`,
		Args: noArgs,
	}
	s := &statusRun{cmd: cmd, server: addServerFlags(cmd), target: addTargetFlags(cmd), format: addFormatFlag(cmd, render.FormatHTML, formatPrometheus)}
	addChoiceFlag(cmd, &s.failOn, "fail-on", "lowest level that gives exit status 1, warning unless set", "error", "warning", "note", "off")
	flags := cmd.Flags()
	flags.Var((*repeated)(&s.inis), "ini", "configuration file or folder `PATH` to compare with what is running; repeats")
	flags.StringVar(&s.save, "save", "", "write the cached scripts and entries to `FILE`, as a trace for simulate and tune")
	flags.IntVar(&s.top, "top", 0, "list the `N` largest scripts and APCu entries")
	flags.BoolVar(&s.server.showKeys, "show-keys", false, "do not hash APCu's keys in --top and --save")
	flags.BoolVar(&s.watch, "watch", false, "keep reading until Ctrl-C")
	flags.DurationVar(&s.interval, "interval", 2*time.Second, "`TIME` between readings with --watch")
	flags.BoolVar(&s.wantsProbe, "print-probe", false, "print a probe to place by hand, for --url or --probe, and make its secret")
	for _, toldByServer := range []string{"apc", "apcu", "sapi"} {
		cobra.CheckErr(flags.MarkHidden(toldByServer))
	}
	flags.Lookup("php").Usage = "PHP version, as `X.Y`, for a text of --from that does not show it"
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return s.run(cmd.Context()) }
	return tidiesUp(cmd)
}

func (s *statusRun) run(ctx context.Context) error {
	if s.wantsProbe {
		return s.printProbe()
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
	failOn := cmp.Or(s.target.project.FailOn, rules.Warning)
	if s.failOn != "" {
		failOn, err = rules.ParseSeverity(s.failOn)
	}
	if err == nil && slices.ContainsFunc(result.Findings, func(f rules.Finding) bool { return f.Fails(failOn) }) {
		return errFailedCheck
	}
	return err
}

func (s *statusRun) check() error {
	switch {
	case !s.server.given():
		return errors.New("status needs --fcgi, --exec, --url or --from; to find the servers on this machine, use apctune check")
	case s.top < 0:
		return fmt.Errorf("--top %d: give 1 or more", s.top)
	case s.interval < 100*time.Millisecond:
		return fmt.Errorf("--interval %s: give 100ms or more", s.interval)
	case s.watch && s.save != "":
		return errors.New("--save writes one reading: leave out --watch")
	case s.watch && (s.server.from != "" || *s.format == render.FormatHTML):
		return errors.New("--watch does not go with --from or --format html, which are one reading")
	}
	var err error
	s.source, err = s.server.source()
	return err
}

func (s *statusRun) read(ctx context.Context) (*status.Report, error) {
	reading, err := live.WithoutLists(s.source).Read(ctx)
	if err != nil {
		return nil, err
	}
	options, err := s.options(reading)
	if err != nil {
		return nil, err
	}
	report, err := status.Judge(ctx, reading, options)
	if err == nil && s.wantsLists(report) {
		if err = s.addLists(ctx, reading); err == nil {
			report, err = status.Judge(ctx, reading, options)
		}
	}
	if err != nil {
		return nil, err
	}
	if s.save != "" {
		if err := s.saveWorkload(reading); err != nil {
			return nil, fmt.Errorf("--save: %w", err)
		}
	}
	reading.KeepLargest(s.top)
	return &report, nil
}

func (s *statusRun) options(reading *live.Status) (status.Options, error) {
	given, err := s.target.target()
	options := status.Options{Given: given, Levels: s.target.project.Levels}
	if err != nil || len(s.inis) == 0 {
		return options, err
	}
	installation, err := discover.One(s.inis, discover.Options{Given: reading.Complete(given)})
	if err != nil {
		return options, fmt.Errorf("--ini: %w", err)
	}
	options.Files = installation.Config
	return options, nil
}

// wantsLists is false for polling, where listing every script each time would load the server.
func (s *statusRun) wantsLists(report status.Report) bool {
	polls := s.watch || *s.format == formatPrometheus
	helps := report.NeedsLists() || *s.format == render.FormatHTML || verbose(s.cmd)
	return s.server.from == "" && (s.top > 0 || s.save != "" || helps && !polls)
}

// addLists fails only if the user asked for the lists. Otherwise the counters alone give a verdict.
func (s *statusRun) addLists(ctx context.Context, reading *live.Status) error {
	listed, err := s.source.Read(ctx)
	switch {
	case err == nil:
		reading.TakeLists(listed)
	case s.top > 0 || s.save != "" || ctx.Err() != nil:
		return err
	default:
		reading.Notes = append(reading.Notes, "The cached scripts could not be listed, so only the totals are used: "+err.Error()+".")
	}
	return nil
}

func (s *statusRun) saveWorkload(reading *live.Status) error {
	work, err := reading.Workload()
	if err == nil {
		err = saveTrace(s.save, work)
	}
	if err != nil {
		return err
	}
	stderr := s.cmd.ErrOrStderr()
	fmt.Fprintf(stderr, "Saved %s (scripts: %s, APCu entries: %s).\n", words.Safe(s.save), words.Count(len(work.Files)), words.Count(len(work.Keys)))
	for _, note := range slices.Concat(work.LowerBounds, work.Notes) {
		fmt.Fprintln(stderr, "Note:", note)
	}
	return nil
}

func (s *statusRun) write(w io.Writer, result *status.Report) error {
	switch {
	case *s.format == render.FormatJSON && s.watch:
		return json.NewEncoder(w).Encode(result)
	case *s.format == render.FormatJSON:
		return render.JSON(w, result)
	case *s.format == formatPrometheus:
		prometheus.Write(w, result.Status, result.Healthy, result.Findings)
		return nil
	}
	// A report is handed on, so it holds no key of the user cache.
	document := page.Status(*result, *s.format != render.FormatHTML)
	return document.Write(w, render.Options{Format: *s.format, Color: wantsColor(), Verbose: verbose(s.cmd)})
}
