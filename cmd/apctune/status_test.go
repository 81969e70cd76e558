package main

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

func TestScriptsWithAServer(t *testing.T) {
	server := fpmtest.Start(t, fpm.Config{
		Isolated: true,
		INI:      fpmtest.OPcache + fpmtest.APCu + "opcache.memory_consumption=96",
		Pool:     "php_admin_value[opcache.memory_consumption]=512",
	})
	fpmtest.Run(t, server, `<?php apcu_store('session:alice', 'secret');`)
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/live",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			env.Setenv("FCGI", server.Address.String())
			return nil
		},
	})
}

// onWrite lets a test act on each piece of a command's output.
type onWrite func(text string)

func (f onWrite) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}

func TestWatchOutlivesALostServer(t *testing.T) {
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var readings, complaints []string
	root := rootCommand()
	root.SetArgs([]string{"status", "--fcgi", server.Address.String(), "--watch", "--interval", "100ms", "--format", "json"})
	root.SetOut(onWrite(func(text string) {
		if readings = append(readings, text); len(readings) == 2 {
			server.Stop()
		}
	}))
	root.SetErr(onWrite(func(text string) {
		if complaints = append(complaints, text); len(complaints) == 2 {
			cancel()
		}
	}))
	if err := root.ExecuteContext(ctx); err != nil {
		t.Fatal(err)
	}
	if len(readings) != 2 || strings.Count(readings[1], "\n") != 1 || !json.Valid([]byte(readings[1])) || !strings.Contains(complaints[1], "no such socket") {
		t.Errorf("%q\n%q", readings, complaints)
	}
}
