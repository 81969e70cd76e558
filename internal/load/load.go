// Package load turns the inputs that a user names (logs, a trace, a document root) into a workload.
package load

import (
	"context"
	"errors"
	"io"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Inputs names what to read. "-" stands for Stdin.
type Inputs struct {
	Logs      []string
	LogFormat string // an Apache or nginx format string; empty to recognise the format
	Trace     string
	Docroot   string
	Demo      []byte // a trace, compressed or not, that is used when Trace is empty

	Target     directives.Target // App, APC and PHP shape an estimate
	KeepVisits bool              // fill Log.URLs and Log.Visits

	Stdin    io.Reader
	Progress func(done, total int64) // in bytes, from any goroutine; total is 0 if unknown, and the last call has done == total
}

// Given reports whether any input is named.
func (in Inputs) Given() bool { return len(in.Logs) > 0 || in.hasTrace() || in.Docroot != "" }

func (in Inputs) hasTrace() bool { return in.Trace != "" || in.Demo != nil }

// Workload reads the inputs for a forecast, and so refuses those that give nothing to replay.
func Workload(ctx context.Context, in Inputs) (*workload.Workload, error) {
	if !in.Given() {
		return nil, errors.New("there is no workload; give --log, --trace or --docroot")
	}
	meter := newMeter(in)
	defer meter.finish()
	return readTrace(ctx, in, meter)
}
