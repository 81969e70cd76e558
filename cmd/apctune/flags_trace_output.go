package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/record"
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
	o := &traceOutput{cmd: cmd, format: addFormatFlag(cmd, render.FormatMarkdown)}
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

// write stores the trace, and prints what it holds. Only a recording that asked for pages has a reach.
func (o *traceOutput) write(work *workload.Workload, reach *record.Reach) error {
	result := page.Recorded{Workload: load.Summarize(work), Reach: reach}
	if o.path != "-" {
		result.Trace = o.path
		if err := saveTrace(o.path, work); err != nil {
			return err
		}
		return present(o.cmd, *o.format, result, page.Record)
	}
	makePrivateIfNew(o.cmd.OutOrStdout())
	if err := workload.WriteTrace(o.cmd.OutOrStdout(), work); err != nil {
		return err
	}
	o.cmd.SetOut(o.cmd.ErrOrStderr())
	return present(o.cmd, *o.format, result, page.Record)
}

// privateMode is that of every trace: its paths and URLs are nobody else's business.
const privateMode = 0o600

// makePrivateIfNew covers `> trace.jsonl`, where the shell has made the file.
func makePrivateIfNew(output io.Writer) {
	file, isFile := output.(*os.File)
	if !isFile {
		return
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		_ = file.Chmod(privateMode) // the file may be another user's
	}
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
	return writePrivately(path, trace.Bytes())
}

// writePrivately sets the mode before there is any content, and relies on edit.WriteFile to keep it.
func writePrivately(path string, data []byte) error {
	info, err := os.Stat(path)
	isNew := err != nil
	switch {
	case isNew:
		err = os.WriteFile(path, nil, privateMode)
	case info.Mode().IsRegular():
		err = os.Chmod(path, privateMode)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	err = edit.WriteFile(path, data)
	if err != nil && isNew {
		_ = os.Remove(path)
	}
	return err
}
