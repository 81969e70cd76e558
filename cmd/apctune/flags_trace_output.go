package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/simulate/workload"
)

// traceOutput sends a trace to a file or to standard output, and its summary to whichever stream is left.
type traceOutput struct {
	cmd    *cobra.Command
	path   string
	format *render.Format
}

func addTraceOutputFlags(cmd *cobra.Command) *traceOutput {
	o := &traceOutput{cmd: cmd, format: addFormatFlag(cmd)}
	cmd.Flags().StringVarP(&o.path, "output", "o", "-", "write the trace to `FILE`, compressed if it ends in .gz; - is standard output")
	return o
}

// check finds a bad destination before the work is done.
func (o *traceOutput) check() error {
	if o.path == "-" {
		if toTerminal() {
			return errors.New("a trace is too long for a terminal: name a file with --output")
		}
		return nil
	}
	if info, err := os.Stat(filepath.Dir(o.path)); err != nil || !info.IsDir() {
		return fmt.Errorf("--output %s: there is no such folder", o.path)
	}
	if info, err := os.Stat(o.path); err == nil && info.IsDir() {
		return fmt.Errorf("--output %s is a folder: name a file", o.path)
	}
	return nil
}

func (o *traceOutput) write(work *workload.Workload) (err error) {
	report := o.cmd.OutOrStdout()
	if o.path == "-" {
		report, err = o.cmd.ErrOrStderr(), workload.WriteTrace(report, work)
	} else {
		err = saveTrace(o.path, work)
	}
	if err != nil {
		return err
	}
	summary := load.Summarize(work)
	if *o.format == render.FormatJSON {
		return render.JSON(report, map[string]load.Summary{"workload": summary})
	}
	for _, line := range summary.Lines() {
		fmt.Fprintln(report, line)
	}
	return nil
}

func saveTrace(path string, work *workload.Workload) error {
	var trace bytes.Buffer
	var err error
	if filepath.Ext(path) == ".gz" {
		zipper := gzip.NewWriter(&trace)
		err = errors.Join(workload.WriteTrace(zipper, work), zipper.Close())
	} else {
		err = workload.WriteTrace(&trace, work)
	}
	if err != nil {
		return err
	}
	return edit.WriteFile(path, trace.Bytes())
}
