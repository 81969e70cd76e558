//go:build integration && linux

package check

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/testkit/fakeproc"
)

// Users that need no entry in /etc/passwd.
const (
	webUser = 33
	tenant  = 4242
)

// machine is a folder with all of one test's files. In texts, "@" stands for that folder.
type machine struct {
	t   testing.TB
	dir string
}

func newMachine(t testing.TB) *machine {
	// The path is short, for the sockets' sake. Servers may still write while it is removed.
	dir, err := os.MkdirTemp("/tmp", "host-") //nolint:usetesting // see above
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	must(t, os.Chmod(dir, 0o755))
	m := &machine{t, dir}
	m.write(map[string]string{"run/.keep": "", "log/.keep": "", "etc/.keep": ""})
	return m
}

func (m *machine) path(name string) string { return filepath.Join(m.dir, name) }

func (m *machine) write(files map[string]string) {
	for name, content := range files {
		fakeproc.WriteFiles(m.t, m.dir, map[string]string{name: strings.ReplaceAll(content, "@", m.dir)})
	}
}

// settings gives the owner, mode and content of everything in etc.
func (m *machine) settings() map[string]string {
	files := map[string]string{}
	must(m.t, filepath.Walk(m.path("etc"), func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			content, _ := os.ReadFile(path)
			files[path] = fmt.Sprintln(info.Sys().(*syscall.Stat_t).Uid, info.Mode(), string(content))
		}
		return err
	}))
	return files
}

func (m *machine) expectSettings(want map[string]string) {
	m.t.Helper()
	if got := m.settings(); !maps.Equal(got, want) {
		m.t.Errorf("the files have changed:\n%q\nwant\n%q", got, want)
	}
}

// start runs a program until the test's namespace ends.
func (m *machine) start(cmd *exec.Cmd) {
	m.t.Helper()
	log, err := os.OpenFile(m.path("log/programs"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o644)
	must(m.t, err)
	defer func() { _ = log.Close() }()
	cmd.Stdout, cmd.Stderr = log, log
	must(m.t, cmd.Start())
	go func() { _ = cmd.Wait() }()
}

func (m *machine) await(what string, done func() bool) {
	m.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			log, _ := os.ReadFile(m.path("log/programs"))
			m.t.Fatalf("waited in vain for %s\n%s", what, log)
		}
	}
}

func (m *machine) exists(name string) bool {
	_, err := os.Stat(m.path(name))
	return err == nil
}

func as(uid uint32) *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid, Gid: uid}}
}

// outcome is how one run of apctune ended.
type outcome struct {
	status         int
	stdout, stderr string
}

func (m *machine) command(args ...string) *exec.Cmd {
	cmd := exec.Command(program, append([]string{"check"}, args...)...)
	cmd.Dir = m.dir
	cmd.Env = append(os.Environ(), "APCTUNE_STATE_DIR="+m.path("state"))
	return cmd
}

func (m *machine) run(cmd *exec.Cmd) outcome {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		m.t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func (m *machine) check(args ...string) outcome { return m.run(m.command(args...)) }

// expect fails unless the run has the exit status and says each phrase, however its lines are wrapped.
func (m *machine) expect(o outcome, status int, phrases ...string) {
	m.t.Helper()
	said := strings.Join(strings.Fields(o.stdout+" "+o.stderr), " ")
	for _, phrase := range phrases {
		if !strings.Contains(said, strings.ReplaceAll(phrase, "@", m.dir)) {
			m.t.Fatalf("%q is not in:\n%s\n%s", phrase, o.stdout, o.stderr)
		}
	}
	if o.status != status {
		m.t.Fatalf("exit status %d, want %d:\n%s\n%s", o.status, status, o.stdout, o.stderr)
	}
}

// server is the part of the JSON that the tests read.
type server struct {
	PID                 int
	PHP, State, Verdict string
	Healthy             bool
	Findings            []struct {
		Rule, File string
		Line       int
	}
	Sites []struct {
		Name, Docroot string
		CachedBytes   int64 `json:"cached_bytes"`
		Requests      int
	}
	Changes []struct{ Name, From, To, File string }
	Traffic struct {
		LogEntries int `json:"log_entries"`
	}
	OPcache struct {
		MemoryBytes int64 `json:"memory_bytes"`
		Misses      int64
	}
}

func (m *machine) servers(args ...string) []server {
	m.t.Helper()
	o := m.check(append(args, "--format", "json")...)
	var result struct{ Servers []server }
	if err := json.Unmarshal([]byte(o.stdout), &result); err != nil {
		m.t.Fatalf("%v\n%s\n%s", err, o.stdout, o.stderr)
	}
	return result.Servers
}
