// Package host finds the PHP-FPM masters that run on this machine, with their files, pools and sites.
//
// It looks only at running processes and at the files that they name. It runs no program and scans no ports.
package host

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/internal/words"
)

// ErrNeedsLinux is why Find fails on other systems.
var ErrNeedsLinux = errors.New("finding the running servers needs Linux: name a pool with --fcgi, --exec, --url or --from")

// Options steer a search. The zero value searches this machine.
type Options struct {
	PID     int    // if set, only this master
	NoSites bool   // do not read the web servers' configuration
	ProcDir string // in place of /proc
}

// Host is what runs on a machine.
type Host struct {
	Masters []*Master
	// Problems names what could not be read, apart from what belongs to one master.
	Problems []Problem
	// OtherPHP names the ways in which PHP runs here without PHP-FPM, such as "Apache's mod_php".
	OtherPHP []string
}

// Problem is something that could not be read or done, and what to do about it.
type Problem struct {
	Message string `json:"message"`
	Remedy  string `json:"remedy"`
}

func (p Problem) Error() string {
	if p.Remedy == "" { // the message holds it
		return p.Message
	}
	return p.Message + ": " + p.Remedy
}

// cannotRead describes a file that could not be read.
func cannotRead(what string, cause error) Problem {
	remedy := "check that file"
	if errors.Is(cause, fs.ErrPermission) {
		remedy = "run apctune as root, or let the server's own user read it"
	}
	return Problem{fmt.Sprintf("cannot read %s (%s)", what, process.Cause(cause)), remedy}
}

// Find lists the masters by rising process id. What it cannot read is a Problem, not an error.
func Find(options Options) (*Host, error) {
	if !process.Supported {
		return nil, ErrNeedsLinux
	}
	all, err := process.List(cmp.Or(options.ProcDir, process.DefaultDir))
	if err != nil {
		return nil, err
	}
	host := &Host{}
	for _, p := range all {
		host.noteOtherPHP(p)
		if !isMaster(p) {
			continue
		}
		master, err := readMaster(p)
		problem, isProblem := errors.AsType[Problem](err)
		switch {
		case err == nil:
			host.Masters = append(host.Masters, master)
		case isProblem && (options.PID == 0 || options.PID == p.PID):
			host.Problems = append(host.Problems, problem)
		}
	}
	if !options.NoSites {
		host.findSites(all)
	}
	for _, master := range host.Masters {
		master.Neighbours = slices.DeleteFunc(slices.Clone(host.Masters), func(other *Master) bool { return other == master })
	}
	if options.PID != 0 {
		return host, host.keepOnly(options.PID)
	}
	return host, nil
}

func (h *Host) keepOnly(pid int) error {
	var known []string
	for _, master := range h.Masters {
		if master.PID == pid {
			h.Masters = []*Master{master}
			return nil
		}
		known = append(known, fmt.Sprint(master.PID))
	}
	if len(known) == 0 {
		return fmt.Errorf("process %d is not a PHP-FPM master, and none is running", pid)
	}
	return fmt.Errorf("process %d is not a PHP-FPM master; found %s: %s", pid, words.Counted(len(known), "master"), strings.Join(known, ", "))
}

// otherPHP names the programs that serve PHP without PHP-FPM.
var otherPHP = map[string]string{"frankenphp": "FrankenPHP", "lsphp": "LiteSpeed's lsphp", "php-cgi": "php-cgi"}

func (h *Host) noteOtherPHP(p *process.Process) {
	for program, name := range otherPHP {
		if strings.HasPrefix(path.Base(p.Args[0]), program) {
			h.addOtherPHP(name)
		}
	}
}

func (h *Host) addOtherPHP(name string) {
	if !slices.Contains(h.OtherPHP, name) {
		h.OtherPHP = append(h.OtherPHP, name)
	}
}
