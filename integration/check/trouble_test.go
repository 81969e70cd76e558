//go:build integration && linux

package check

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestUserWithoutRights(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFull(fpm{})
	before := m.settings()
	unprivileged := func(args ...string) outcome {
		cmd := m.command(args...)
		cmd.SysProcAttr = as(tenant)
		cmd.Env = append(cmd.Env, "APCTUNE_STATE_DIR="+m.path("home/state"))
		return m.run(cmd)
	}
	m.write(map[string]string{"home/.keep": ""})
	must(t, os.Chown(m.path("home"), tenant, tenant))
	m.expect(unprivileged(), 1, "stuck full")
	m.expect(unprivileged("--apply", "--yes"), 2, "run apctune as root")
	m.expectSettings(before)

	must(t, os.Chmod(m.path("run/www.sock"), 0o600))
	m.expect(unprivileged(), 2, "Unknown", "permission denied", "run as root")
}

// occupy keeps a pool's only worker busy for the rest of the test.
func (m *machine) occupy(pool string) {
	m.write(map[string]string{"www/slow/index.php": "<?php touch('@/busy/' . $_SERVER['QUERY_STRING']); sleep(600);", "busy/.keep": ""})
	must(m.t, os.Chmod(m.path("busy"), 0o777))
	client := fastcgi.Client{Address: fastcgi.Unix(m.path("run/" + pool + ".sock")), Timeout: time.Hour}
	request := fastcgi.Page{Docroot: m.path("www/slow"), Script: "/index.php"}.Request()
	request.Params["QUERY_STRING"] = pool
	go func() { _, _ = client.Do(m.t.Context(), request) }()
	m.await("a busy worker", func() bool { return m.exists("busy/" + pool) })
}

func TestEveryWorkerBusy(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFPM(fpm{name: "php", version: realphp.Debian, pools: map[string]string{"a": "", "b": ""}})
	m.startFPM(fpm{name: "other", version: realphp.Debian, pools: map[string]string{"c": ""}})
	m.occupy("a")
	if s := m.servers("--timeout", "2s")[0]; s.OPcache.MemoryBytes != 512<<20 {
		t.Errorf("the second pool was not asked: %+v", s)
	}
	m.occupy("b")
	m.expect(m.check("--timeout", "2s"), 2, "every worker may be busy", "--timeout", "@/etc/other/php-fpm.conf")
}

func TestMasterThatEndsMeanwhile(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	pid := m.startFull(fpm{})
	before := m.settings()

	// It ends while check waits for the answer to its question.
	cmd := m.command("--apply")
	answer, err := cmd.StdinPipe()
	must(t, err)
	said := m.watch(cmd, func(line string) {
		if strings.Contains(line, "empties the caches") {
			m.stop(pid)
			_, _ = answer.Write([]byte("y\n"))
		}
	})
	m.expect(said, 2, "PHP-FPM is not running", "nothing was changed")
	m.expectSettings(before)

	// It ends while check waits for a worker.
	pid = m.startFPM(fpm{name: "second", version: realphp.Debian, pools: map[string]string{"b": ""}})
	m.occupy("b")
	done := make(chan outcome)
	go func() { done <- m.check("--timeout", "1m") }()
	m.await("the probe's connection", func() bool {
		table, _ := os.ReadFile("/proc/net/unix")
		return strings.Count(string(table), m.path("run/b.sock")) > 2
	})
	m.stop(pid)
	m.expect(<-done, 2, "ended or reloaded during the check")
}

func (m *machine) stop(pid int) {
	must(m.t, syscall.Kill(pid, syscall.SIGTERM))
	m.await("the master's end", func() bool {
		title, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
		return len(title) == 0
	})
}

// watch runs apctune, and calls react with each line of its standard error as it comes.
func (m *machine) watch(cmd *exec.Cmd, react func(line string)) outcome {
	stderr, err := cmd.StderrPipe()
	must(m.t, err)
	must(m.t, cmd.Start())
	var said strings.Builder
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		said.WriteString(lines.Text() + "\n")
		react(lines.Text())
	}
	_ = cmd.Wait()
	return outcome{status: cmd.ProcessState.ExitCode(), stderr: said.String()}
}

func TestSettingsThatWouldStopPHP(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	pid := m.startFull(fpm{})
	// Someone has left each of these for the next reload to find.
	for file, c := range map[string]struct{ text, complaint string }{
		"etc/php/conf.d/50-bad.ini": {"opcache.lockfile_path=/nowhere\n", "PHP does not start with these settings"},
		"etc/php/pool.d/bad.conf":   {"[bad]\nlisten = @/run/bad.sock\npm = sometimes\n", "a reload might stop PHP-FPM"},
	} {
		m.write(map[string]string{file: c.text})
		before := m.settings()
		m.expect(m.check("--apply", "--yes"), 2, c.complaint, "nothing was changed")
		m.expectSettings(before)
		must(t, os.Remove(m.path(file)))
	}
	m.visit("www", "app")
	if m.starts("php") != 1 || m.pid("php") != pid {
		t.Error("the master was reloaded")
	}
}

func TestCommandLineOptionIsNamed(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	// The pause keeps the files' times clear of the master's start.
	m.startFull(fpm{wrapper: []string{"sh", "-c", `sleep 0.2; "$@"`, "sh"}, args: []string{"-d", "opcache.memory_consumption=13"}})
	m.expect(m.check("--apply", "--yes"), 2, "Change in PHP-FPM's command line", "comes from a -d option")
	if m.starts("php") != 1 {
		t.Error("the master was reloaded")
	}
}

func TestCommandLineOptionThatWins(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.write(map[string]string{"etc/php/conf.d/50-size.ini": "opcache.memory_consumption=13\n"})
	m.startFull(fpm{args: []string{"-d", "opcache.memory_consumption=13"}})
	// Nothing shows the option before the reload, since the file has the same value.
	before := m.settings()
	m.expect(m.check("--apply", "--yes"), 2, "opcache.memory_consumption is 13", "-d option", "the old settings are back")
	m.expectSettings(before)
	m.visit("www", "app")
}

func TestKillAtEachStep(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFull(fpm{})
	before := m.settings()
	for _, step := range []string{"Trying", "Keeping", "Writing", "Reloading"} {
		for _, next := range [][]string{{"--undo"}, {"--apply", "--yes"}} {
			m.visit("www", "app")
			cmd := m.command("--apply", "--yes")
			killed := m.watch(cmd, func(line string) {
				if strings.HasPrefix(line, step) {
					_ = cmd.Process.Kill()
				}
			})
			m.expect(killed, -1, step)
			if step == "Reloading" { // the signal may have been sent, so the master may be away for a moment
				m.await("word of the change", func() bool {
					o := m.check("--fail-on", "off")
					return o.status == 0 && strings.Contains(o.stdout, "was begun")
				})
			}
			m.visit("www", "app")
			o := m.check(next...)
			if next[0] == "--apply" {
				m.expect(o, 0, "in force")
				o = m.check("--undo")
			}
			if !strings.Contains(o.stderr, "nothing to undo") {
				m.expect(o, 0)
			}
			m.expectSettings(before)
			if servers := m.servers(); len(servers) != 1 || servers[0].OPcache.MemoryBytes != 12<<20 {
				t.Fatalf("after a kill at %q and %v: %+v", step, next, servers)
			}
		}
	}
}

func TestTwoRunsDoNotInterleave(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFull(fpm{})
	first := m.command("--apply")
	answer, err := first.StdinPipe()
	must(t, err)
	said := m.watch(first, func(line string) {
		if strings.Contains(line, "empties the caches") {
			m.expect(m.check("--apply", "--yes"), 2, "another apctune")
			m.expect(m.check("--undo"), 2, "another apctune")
			_, _ = answer.Write([]byte("yes\n"))
		}
	})
	m.expect(said, 0, "in force")
}
