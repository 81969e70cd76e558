// Package shell acts out shell scripts on a file system in memory, to learn which files they leave behind. It never
// starts a program and never touches a real file.
//
// What cannot be known stays marked as such. A variable that is not set, or the output of a program that is not
// modelled, is Unknown text. Where a condition is not known both branches are followed, and what only one of them
// wrote is Conditional text.
package shell

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/internal/config/shell/sed"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// The limits. A machine that reaches one logs a problem and stops.
const (
	MaxSteps = 500_000 // commands, words, and each 256 bytes of text handled
	MaxDepth = 100     // commands, functions and scripts within each other
	MaxText  = 1 << 20 // bytes in one value or file
	MaxTurns = 200     // of one loop
)

// Dialect is a shell. The shells differ mainly in their echo.
type Dialect int

// The dialects.
const (
	AnyShell Dialect = iota // it is not known which: echo does what its author must have meant
	Dash                    // /bin/sh of Debian and Ubuntu
	Ash                     // /bin/sh of Alpine
	Bash
)

// Status is how a command ended.
type Status int

// The statuses.
const (
	Success Status = iota
	Failure
	Presumed  // a program that is not modelled: it is expected to work, but as a condition it is open
	Undecided // a test whose answer is not known
)

// Machine is the system that scripts run on.
type Machine struct {
	FS *vfs.FS
	// SH is what /bin/sh is.
	SH Dialect
	// Program, if set, is asked first about each command that is not a function. It gives false for one it lacks.
	Program func(*Call) (Status, bool)
	// Unseen, if set, tells what is known of a path that FS lacks.
	Unseen func(path string) vfs.Entry
	Log    Log
	// Steps counts the work done. Machines that share one limit pass it on.
	Steps int

	depth   int
	doubts  int // the open conditions around the current command
	skipped int // the false conditions around it
	running []string
}

// Log is what happened on a machine, also in branches that were not taken.
type Log struct {
	Writes   []Write
	Edits    []Edit
	Problems []source.Remark
	// Scripts holds the files that were run or sourced.
	Scripts []*source.File
}

// Write is text that went into a file.
type Write struct {
	Path string
	Text source.Text
	// Skipped is set for a branch that is not taken, and Copied for a whole file that was copied.
	Skipped, Copied bool
	// InDoubt is set under a condition that is not known, and Replaces if the text took the place of the file's content.
	InDoubt, Replaces bool
}

// Edit is what one sed command did to a file.
type Edit struct {
	sed.Effect
	Path string
	// Certain is set if the command surely ran, on a file whose content is known.
	Certain bool
	// Skipped is set for a branch that is not taken.
	Skipped bool
}

// Process is what a script or command starts with.
type Process struct {
	Env map[string]source.Text
	Dir string
	// Args are $0, $1 and so on. Nil means that they are not known.
	Args []source.Text
	// MustSucceed is set if failure ends everything, as in a RUN, so that each part of a && chain is known to run.
	MustSucceed bool
}

// Run acts out a script, and gives what it prints. A script that starts with #! names its own dialect.
func (m *Machine) Run(script source.Text, dialect Dialect, p Process) source.Text {
	sh := m.start(p)
	sh.dialect = m.dialectOf(script.String(), dialect)
	sh.runScript(script, p.MustSucceed)
	sh.runUncalled()
	return sh.out.Text()
}

// Exec acts out one command that is given as its words.
func (m *Machine) Exec(words []source.Text, p Process) { m.start(p).program(words) }

func (m *Machine) start(p Process) *shell {
	sh := &shell{Machine: m, out: &source.Builder{}, functions: map[string]*function{}, dialect: m.SH}
	sh.scope = scope{vars: map[string]variable{}, dir: p.Dir, args: p.Args}
	for name, value := range p.Env {
		sh.vars[name] = variable{items: []source.Text{value}, exported: true}
	}
	return sh
}

// Interpreter gives the name of the program in a script's #! line, or "".
func Interpreter(script string) (name string) {
	line, _, _ := strings.Cut(script, "\n")
	if !strings.HasPrefix(line, "#!") {
		return ""
	}
	for _, word := range strings.Fields(line[2:]) {
		name = word[strings.LastIndex(word, "/")+1:]
		if name != "env" && name != "with-contenv" && !strings.HasPrefix(name, "-") {
			break
		}
	}
	return name
}

// IsShell reports whether a program's name is that of a shell.
func IsShell(name string) bool {
	_, ok := dialects[name]
	return ok
}

var dialects = map[string]Dialect{"sh": AnyShell, "dash": Dash, "ash": Ash, "bash": Bash, "bashio": Bash, "ksh": AnyShell, "zsh": AnyShell}

// Named gives the dialect of a shell program on this machine.
func (m *Machine) Named(program string) Dialect {
	if program == "sh" {
		return m.SH
	}
	return dialects[program]
}

func (m *Machine) dialectOf(script string, otherwise Dialect) Dialect {
	if name := Interpreter(script); IsShell(name) {
		return m.Named(name)
	}
	return otherwise
}

// Stopped reports whether the machine has reached a limit.
func (m *Machine) Stopped() bool { return m.Steps > MaxSteps }

// Spend counts work, and reports whether the machine may go on.
func (m *Machine) Spend(steps int, at source.Place) bool {
	if !m.Stopped() && m.Steps+steps > MaxSteps {
		m.stop(at, fmt.Sprintf("it takes more than %d steps", MaxSteps))
	}
	m.Steps += steps
	return !m.Stopped()
}

func (m *Machine) stop(at source.Place, reason string) {
	if !m.Stopped() {
		m.problem(at, "the commands from here on were not followed: "+reason)
	}
	m.Steps = MaxSteps + 1
}

func (m *Machine) problem(at source.Place, message string) {
	m.Log.Problems = append(m.Log.Problems, source.Remark{Place: at, Message: message})
}

// bounded counts the work for a text, and gives nothing in place of one that is beyond the limits.
func (m *Machine) bounded(text source.Text, at source.Place) source.Text {
	if text.Len() > MaxText {
		m.stop(at, fmt.Sprintf("a value or file grows beyond %d MB", MaxText>>20))
	}
	// Each piece with an origin of its own costs about as much as 16 bytes.
	if !m.Spend((text.Len()+16*text.Pieces())/256, at) {
		return source.Text{}
	}
	return text
}

func unknown(name string, at source.Place) source.Text {
	return source.Unknown(source.StandIn("$"+name, at))
}

// IsKnownPath reports whether a path was built from known values only.
func IsKnownPath(path string) bool { return !strings.Contains(path, "$") }
