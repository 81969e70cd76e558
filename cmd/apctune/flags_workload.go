package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/progress"
	"github.com/apctune/apctune/internal/traffic/load"
)

// workloadFlags are the flags that name a workload's inputs.
type workloadFlags struct {
	cmd   *cobra.Command
	given load.Inputs
}

func addWorkloadFlags(cmd *cobra.Command) *workloadFlags {
	f := &workloadFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.Var((*repeated)(&f.given.Logs), "log", "access log: a `FILE` (compressed or not), a folder or a pattern; repeats; - is standard input")
	flags.StringVar(&f.given.LogFormat, "log-format", "", "Apache or nginx format `STRING`, for a log that is not recognised")
	flags.Var((*repeated)(&f.given.Traces), "trace", "trace `FILE` with measured routes and sizes; repeat it for each site")
	flags.Var((*repeated)(&f.given.Docroots), "docroot", "the application's document root `DIR`, to estimate sizes from its source; repeat it for each site")
	cobra.CheckErr(cmd.MarkFlagDirname("docroot"))
	return f
}

// inputs gives what the flags name. The caller adds the target.
func (f *workloadFlags) inputs() load.Inputs {
	in := f.given
	in.Stdin = f.cmd.InOrStdin()
	in.Progress = progress.Bar(f.cmd.ErrOrStderr(), "Reading")
	return in
}
