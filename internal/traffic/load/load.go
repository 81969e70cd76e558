// Package load turns the inputs that a user names (logs, traces, document roots) into one workload.
//
// Each trace or document root is a site. Logs are paired with sites, each site becomes a workload of its own, and
// those are joined into the workload of the one cache that they share.
package load

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/simulate/workload"
)

// Inputs names what to read. "-" stands for Stdin.
type Inputs struct {
	Logs      []string // files, folders or glob patterns
	LogFormat string   // an Apache or nginx format string; empty to recognise the format
	Traces    []string
	Docroots  []string
	Demo      []byte // a trace, compressed or not, that is used when Traces is empty

	// Sites stands in for the fields above when the caller knows which logs belong to which site. A log or a document
	// root that cannot be used then gives a sentence in the workload's LowerBounds, and no error.
	Sites []Site

	Target     directives.Target // App, APC and PHP shape an estimate
	KeepVisits bool              // fill Log.URLs and Log.Visits

	Stdin    io.Reader
	Progress func(done, total int64) // in bytes, from any goroutine; total is 0 if unknown, and the last call has done == total
}

// Site is an application and its logs.
type Site struct {
	Name      string
	Docroot   string   // empty to assume sizes from a profile
	Hosts     []string // the names that it answers to, which divide a log that sites share
	Logs      []string // files; several sites may name the same one
	LogFormat string   // tried on a log whose format is not recognised
}

// Given reports whether any input is named.
func (in Inputs) Given() bool {
	return len(in.Logs)+len(named(in.Traces))+len(named(in.Docroots))+len(in.Sites) > 0 || in.Demo != nil
}

// named leaves out empty paths, as an unset shell variable gives.
func named(paths []string) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "" })
}

// Workload reads the inputs for a forecast, and so refuses those that give nothing to replay.
func Workload(ctx context.Context, in Inputs) (*workload.Workload, error) {
	w, err := Describe(ctx, in)
	if err != nil {
		return nil, err
	}
	has := func(kinds ...workload.Kind) bool {
		return slices.ContainsFunc(w.Events, func(e workload.Event) bool { return slices.Contains(kinds, e.Kind) })
	}
	switch {
	case len(in.Logs) > 0 && !has(workload.Request):
		return nil, noPHPRequests(in.Logs, w.Log)
	case !has(workload.Request, workload.Get, workload.Store):
		return nil, fmt.Errorf("%s: the trace has no requests; add --log to supply them", displayNames(in.Traces))
	}
	return w, nil
}

func noPHPRequests(logs []string, log workload.Log) error {
	understood := ""
	if len(log.Samples) > 0 {
		understood = " (" + log.Samples[0] + ")"
	}
	return fmt.Errorf("%s: the log has no request for PHP%s; give the log of the site that runs PHP, or its format with --log-format",
		displayNames(logs), understood)
}

// Describe reads the inputs, even if they hold no request for PHP.
func Describe(ctx context.Context, in Inputs) (*workload.Workload, error) {
	in.Traces, in.Docroots = named(in.Traces), named(in.Docroots)
	if err := in.check(); err != nil {
		return nil, err
	}
	logs, err := findLogs(in)
	if err != nil {
		return nil, err
	}
	l := &loader{Inputs: in, logs: logs, meter: newMeter(in, logs), foldAfter: distinctURLs}
	defer l.meter.finish()
	for _, step := range []func(context.Context) error{l.openSites, l.readLogs, l.buildSites} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return l.finish()
}

func (in Inputs) check() error {
	fromStdin := 0
	for _, path := range slices.Concat(in.Traces, slices.Compact(slices.Clone(in.Logs))) {
		fromStdin += count(path == stdinPath)
	}
	switch {
	case !in.Given():
		return errors.New("there is no workload; give --log, --trace or --docroot")
	case in.LogFormat != "" && len(in.Logs) == 0:
		return errors.New("--log-format describes a log; give the file with --log")
	case fromStdin > 1:
		return errors.New("only one --trace or --log can read standard input; give the others a file")
	}
	return nil
}

// loader holds the state of one call of Describe.
type loader struct {
	Inputs
	meter  *meter
	logs   []*logFile
	sites  []*site
	opener estimate.Opener // scans the files that copies of one application share only once

	foldAfter          int // how many more distinct URLs the logs may bring before similar ones are folded
	notes, lowerBounds []string
}

func (l *loader) note(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// tolerate returns err, unless the caller gave Sites and so wants the rest to go on.
func (l *loader) tolerate(ctx context.Context, err error) error {
	if len(l.Sites) == 0 || ctx.Err() != nil {
		return err
	}
	cause, _, _ := strings.Cut(err.Error(), "; ") // what follows is advice on flags, which such a caller does not have
	l.lowerBounds = append(l.lowerBounds, fmt.Sprintf("Not counted: %s.", cause))
	return nil
}

func (l *loader) finish() (*workload.Workload, error) {
	if len(l.sites) == 0 {
		return nil, errors.New("no site could be read. " + strings.Join(l.lowerBounds, " "))
	}
	w := l.sites[0].work
	if len(l.sites) > 1 || len(l.Sites) > 0 {
		var err error
		w, err = join(l.sites)
		if err != nil {
			return nil, err
		}
	}
	if len(l.logs) > 0 {
		w.Log = l.describeLogs()
	}
	w.Notes = append(w.Notes, l.notes...)
	w.LowerBounds = slices.Concat(w.LowerBounds, l.lowerBounds, l.shortLogs())
	return w, nil
}
