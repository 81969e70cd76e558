package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
)

// serverFlags name a running pool. There is no default address.
type serverFlags struct {
	address string
	reader  live.Reader // ready once check has passed
}

func addServerFlags(cmd *cobra.Command) *serverFlags {
	f := &serverFlags{}
	flags := cmd.Flags()
	flags.StringVar(&f.address, "fcgi", "", "the `ADDRESS` of a running pool: unix:PATH or HOST:PORT")
	flags.StringVar(&f.reader.Probe, "probe", "", "`PATH`, as the pool sees it, of a probe that was placed by hand")
	flags.DurationVar(&f.reader.Client.Timeout, "timeout", fastcgi.DefaultTimeout, "`TIME` to wait for the pool's answer")
	return f
}

func (f *serverFlags) given() bool { return f.address != "" }

func (f *serverFlags) check() (err error) {
	if f.reader.Client.Timeout <= 0 {
		return fmt.Errorf("--timeout %s: give a time such as 10s", f.reader.Client.Timeout)
	}
	if f.reader.Client.Address, err = fastcgi.ParseAddress(f.address); err != nil {
		return fmt.Errorf("--fcgi: %w", err)
	}
	return nil
}
