package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/simulate/workload"
)

func TestAClosingTerminalLeavesNothingOfARecording(t *testing.T) {
	t.Parallel()
	docroot, temp := fpmtest.Docroot(t, map[string]string{"index.php": `<?php touch(__DIR__ . '/started'); sleep(60);`}), t.TempDir()
	command := apctune(t, "record", "--docroot", docroot, "--php-fpm", realphp.Path(t, realphp.FPM), "--output", filepath.Join(temp, "trace.jsonl"), "/")
	command.Env = append(command.Environ(), "TMPDIR="+temp)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- command.Wait() }()
	for _, err := os.Stat(docroot + "/started"); err != nil && len(ended) == 0; _, err = os.Stat(docroot + "/started") {
		time.Sleep(5 * time.Millisecond)
	}
	for range 2 { // from the terminal, and from the shell
		_ = command.Process.Signal(syscall.SIGHUP)
		time.Sleep(time.Millisecond)
	}
	err := <-ended
	left, _ := os.ReadDir(temp)
	if command.ProcessState.ExitCode() != exitInterrupted || len(left) > 0 {
		t.Errorf("ended with %v, and left %v", err, left)
	}
}

func TestATraceIsPrivateEvenWhereItReplacesAPublicFile(t *testing.T) {
	dir := fpmtest.Docroot(t, map[string]string{"old.jsonl": "readable by all"})
	for _, name := range []string{"old.jsonl", "new.jsonl.gz"} {
		path := filepath.Join(dir, name)
		if err := saveTrace(path, &workload.Workload{Header: workload.Header{Engine: workload.OPcache}}); err != nil {
			t.Fatal(err)
		}
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 || info.Size() < 20 {
			t.Errorf("%s: %+v, %v", name, info, err)
		}
	}
}
