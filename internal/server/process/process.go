// Package process reads Linux's /proc, and acts for a process with no more rights than that process has.
//
// A title, a path or a file that is found here may belong to another user, so nothing is taken on trust.
package process

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/procfs"
)

// DefaultDir is where Linux lists the processes.
const DefaultDir = "/proc"

// ticksPerSecond is USER_HZ, the unit of the times in /proc on every architecture that Go supports.
const ticksPerSecond = 100

// Process is one running program.
type Process struct {
	PID      int
	Args     []string // a server may replace them with a title
	Parent   *Process // nil if it is not visible
	Children []*Process

	table      string // the /proc folder
	proc       procfs.Proc
	parentPID  int
	startTicks uint64
}

// List reads every process in a /proc folder, by rising id. Kernel threads and zombies are left out.
func List(dir string) ([]*Process, error) {
	fs, err := procfs.NewFS(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot list the running processes: %w", err)
	}
	procs, err := fs.AllProcs()
	if err != nil {
		return nil, fmt.Errorf("cannot list the running processes: %w", err)
	}
	var all []*Process
	byPID := map[int]*Process{}
	for _, proc := range procs {
		args, argsErr := proc.CmdLine()
		stat, statErr := proc.Stat()
		if argsErr != nil || statErr != nil || len(args) == 0 {
			continue
		}
		p := &Process{PID: proc.PID, Args: args, table: dir, proc: proc, parentPID: stat.PPID, startTicks: stat.Starttime}
		all = append(all, p)
		byPID[p.PID] = p
	}
	slices.SortFunc(all, func(a, b *Process) int { return cmp.Compare(a.PID, b.PID) })
	for _, p := range all {
		p.Parent = byPID[p.parentPID]
		if p.Parent != nil {
			p.Parent.Children = append(p.Parent.Children, p)
		}
	}
	return all, nil
}

func (p *Process) path(parts ...string) string {
	return filepath.Join(p.table, strconv.Itoa(p.PID), filepath.Join(parts...))
}

// Title is the command line as ps shows it.
func (p *Process) Title() string { return strings.TrimSpace(strings.Join(p.Args, " ")) }

// Alive reports whether this very process still runs. A later process with the same id does not count.
func (p *Process) Alive() bool {
	stat, err := p.proc.Stat()
	return err == nil && stat.Starttime == p.startTicks && stat.State != "Z"
}

// Started gives the time at which the process began, to about 20 ms. It is zero if that is not known.
func (p *Process) Started() time.Time {
	text, err := os.ReadFile(filepath.Join(p.table, "uptime"))
	if err != nil {
		return time.Time{}
	}
	var uptime float64
	if _, err := fmt.Sscan(string(text), &uptime); err != nil {
		return time.Time{}
	}
	age := uptime - float64(p.startTicks)/ticksPerSecond
	return time.Now().Add(-time.Duration(age * float64(time.Second)))
}

// Signal sends a signal, unless the process has ended and its id may belong to another.
func (p *Process) Signal(signal os.Signal) error {
	// On Linux 5.3 and later the handle stays with the process that has the id now.
	handle, err := os.FindProcess(p.PID)
	if err != nil {
		return err
	}
	defer func() { _ = handle.Release() }()
	if !p.Alive() {
		return os.ErrProcessDone
	}
	return handle.Signal(signal)
}

// Environment gives the variables that the process started with, or none if they cannot be read.
func (p *Process) Environment() map[string]string {
	pairs, _ := p.proc.Environ()
	variables := map[string]string{}
	for _, pair := range pairs {
		if name, value, found := strings.Cut(pair, "="); found {
			variables[name] = value
		}
	}
	return variables
}

// WorkingDir gives the folder that relative paths start from, or "/" if it cannot be read.
func (p *Process) WorkingDir() string {
	dir, _ := p.proc.Cwd()
	return cmp.Or(dir, "/")
}

// sharesNamespace reports whether the process is in our namespace of a kind. One that cannot be read counts as ours.
func (p *Process) sharesNamespace(kind string) bool {
	theirs, theirErr := os.Readlink(p.path("ns", kind))
	ours, ourErr := os.Readlink(filepath.Join(p.table, "self", "ns", kind))
	return theirErr != nil || ourErr != nil || theirs == ours
}

// Contained reports whether the process has a root folder of its own, as in a container or a chroot.
func (p *Process) Contained() bool {
	theirs, theirErr := os.Stat(p.path("root"))
	ours, ourErr := os.Stat(filepath.Join(p.table, "self", "root"))
	return theirErr == nil && ourErr == nil && !os.SameFile(theirs, ours)
}

// SharesNetwork reports whether 127.0.0.1 is the same place for both processes.
func (p *Process) SharesNetwork(other *Process) bool {
	one, oneErr := os.Readlink(p.path("ns", "net"))
	two, twoErr := os.Readlink(other.path("ns", "net"))
	return oneErr != nil || twoErr != nil || one == two
}
