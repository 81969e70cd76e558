package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/spf13/cobra"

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

// saveTrace replaces a file whole or not at all, with one that only its owner can read.
func saveTrace(path string, work *workload.Workload) error {
	err := replaceTrace(path, work)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w: the file is unchanged; check its folder's permissions and free space", path, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

func replaceTrace(path string, work *workload.Workload) error {
	compress := filepath.Ext(path) == ".gz"
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // a device or a pipe cannot be replaced
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(writeTrace(device, work, compress), device.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".apctune-*.tmp") // which has privateMode
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temporary.Name()) }()
	if err := cmp.Or(writeTrace(temporary, work, compress), temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), path)
}

func writeTrace(file io.Writer, work *workload.Workload, compress bool) error {
	if !compress {
		return workload.WriteTrace(file, work)
	}
	zipper := gzip.NewWriter(file)
	return cmp.Or(workload.WriteTrace(zipper, work), zipper.Close())
}
