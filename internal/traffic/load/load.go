// Package load turns the inputs that a user names (logs, a trace, a document root) into a workload.
package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Inputs names what to read. "-" stands for Stdin.
type Inputs struct {
	Logs      []string // files or glob patterns
	LogFormat string   // an Apache or nginx format string; empty to recognise the format
	Traces    []string
	Docroots  []string
	Demo      []byte // a trace, compressed or not, that is used when Traces is empty

	Target     directives.Target // App, APC and PHP shape an estimate
	KeepVisits bool              // fill Log.URLs and Log.Visits

	Stdin    io.Reader
	Progress func(done, total int64) // in bytes, from any goroutine; total is 0 if unknown, and the last call has done == total
}

// Given reports whether any input is named.
func (in Inputs) Given() bool { return len(in.Logs) > 0 || in.hasTrace() || in.docroot() != "" }

func (in Inputs) trace() string { return cmp.Or(in.Traces...) }

func (in Inputs) docroot() string { return cmp.Or(in.Docroots...) }

func (in Inputs) hasTrace() bool { return in.trace() != "" || in.Demo != nil }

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
		return nil, fmt.Errorf("%s: the log has no request for PHP, only static files or broken requests; give the log of the site that runs PHP",
			strings.Join(displayNames(in.Logs), ", "))
	case !has(workload.Request, workload.Get, workload.Store):
		return nil, fmt.Errorf("%s: the trace has no requests; add --log to supply them", displayName(in.trace()))
	}
	return w, nil
}

// Describe reads the inputs, even if they hold no request for PHP.
func Describe(ctx context.Context, in Inputs) (w *workload.Workload, err error) {
	if in.Logs, err = expand(in.Logs); err != nil {
		return nil, err
	}
	if err := in.check(); err != nil {
		return nil, err
	}
	meter := newMeter(in)
	defer meter.finish()
	if in.hasTrace() {
		return measured(ctx, in, meter)
	}
	return estimated(ctx, in, meter)
}

func (in Inputs) check() error {
	switch {
	case !in.Given():
		return errors.New("there is no workload; give --log, --trace or --docroot")
	case len(in.Traces) > 1 || len(in.Docroots) > 1:
		return errors.New("give one --trace and one --docroot")
	case in.LogFormat != "" && len(in.Logs) == 0:
		return errors.New("--log-format describes a log; give the file with --log")
	case in.trace() == stdinPath && slices.Contains(in.Logs, stdinPath):
		return errors.New("--trace and --log cannot both read standard input; give one of them a file")
	}
	return nil
}

func measured(ctx context.Context, in Inputs, meter *meter) (*workload.Workload, error) {
	w, err := readTrace(ctx, in, meter)
	if err != nil {
		return nil, err
	}
	if in.docroot() != "" {
		w.Notes = append(w.Notes, "The routes and sizes come from the trace, not from --docroot.")
	}
	if len(in.Logs) == 0 {
		return w, nil
	}
	if len(w.Routes) == 0 {
		return nil, fmt.Errorf("%s: the trace has no routes for the log's URLs to take; leave out --log, or record the scripts too", displayName(in.trace()))
	}
	index := newRouteIndex(w)
	traffic, err := readLogs(ctx, in, meter, index.reduce)
	if err != nil {
		return nil, err
	}
	groups, notes := index.match(traffic.kinds)
	w.Events = traffic.events(w.Events)
	chooseRoutes(w.Events, groups)
	w.Log, w.Notes = traffic.log, append(w.Notes, notes...)
	return w, nil
}
