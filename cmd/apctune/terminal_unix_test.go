//go:build unix

package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// terminal is a pseudo-terminal that answers no query.
type terminal struct {
	*testing.T
	command      *exec.Cmd
	master, line *os.File
	shown        []byte
}

func apctune(t *testing.T, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only so that a hang ends
	t.Cleanup(cancel)
	command := exec.CommandContext(ctx, "apctune", args...)
	command.Env = []string{"TERM=xterm-256color", "GOCOVERDIR=" + os.Getenv("GOCOVERDIR")}
	return command
}

func inTerminal(t *testing.T, command *exec.Cmd) *terminal {
	master, line, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { _, _ = master.Close(), line.Close() })
	if command.Stdin == nil {
		command.Stdin = line
	}
	command.Stdout, command.Stderr = line, line
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: 1}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	return &terminal{T: t, command: command, master: master, line: line}
}

func (t *terminal) await(text string) {
	t.Helper()
	for buffer := make([]byte, 4096); !bytes.Contains(t.shown, []byte(text)); {
		n, err := t.master.Read(buffer)
		t.shown = append(t.shown, buffer[:n]...)
		if err != nil {
			t.Fatalf("%v before %q:\n%q", err, text, t.shown)
		}
	}
}

func (t *terminal) expectNoQuery() {
	if bytes.Contains(t.shown, []byte("\x1b]11;?")) || bytes.Contains(t.shown, []byte("\x1b[6n")) {
		t.Errorf("the terminal was queried: %.60q", t.shown)
	}
}

func TestNoCommandWaitsForTheTerminal(t *testing.T) {
	screen := inTerminal(t, apctune(t, "rules"))
	screen.await("value-rejected")
	screen.expectNoQuery()
}

func TestDashboardRestoresTheTerminal(t *testing.T) {
	log := strings.Repeat(`192.0.2.1 - - [10/Oct/2023:13:55:36 +0000] "GET /index.php HTTP/1.1" 200 1`+"\n", 3)
	for name, c := range map[string]struct {
		key    string
		stdin  io.Reader
		status int
	}{"q": {key: "q"}, "Ctrl-C": {key: "\x03"}, "SIGTERM": {status: exitInterrupted}, "a piped log": {key: "q", stdin: strings.NewReader(log)}} {
		t.Run(name, func(t *testing.T) {
			command := apctune(t, "dashboard", "--demo")
			if c.stdin != nil {
				command = apctune(t, "dashboard", "--log", "-")
				command.Stdin = c.stdin
			}
			screen := inTerminal(t, command)
			screen.await("hit ratio")
			raw, err := term.GetState(int(screen.master.Fd()))
			if err == nil && c.key == "" {
				err = command.Process.Signal(syscall.SIGTERM)
			} else if err == nil {
				_, err = screen.master.WriteString(c.key)
			}
			if err != nil {
				t.Fatal(err)
			}
			screen.await("\x1b[?1049l") // back to the main screen
			screen.await("\x1b[?25h")   // the cursor
			screen.expectNoQuery()
			err = command.Wait()
			if command.ProcessState.ExitCode() != c.status {
				t.Errorf("ended with %v, want status %d", err, c.status)
			}
			if after, err := term.GetState(int(screen.master.Fd())); err != nil || *after == *raw {
				t.Errorf("the terminal is still raw (%v)", err)
			}
		})
	}
}
