package apply

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/process"
)

const (
	journalVersion = 1
	entryFile      = "change.json"
)

// State is how far a change has come.
type State string

// The states. A change that is Applying or Restoring was interrupted, unless its run still holds the lock.
const (
	Applying  State = "applying"
	Applied   State = "applied"
	Restoring State = "restoring"
	Restored  State = "restored"
	Abandoned State = "abandoned" // someone else changed or removed its files meanwhile
)

// Entry is one change to one master. Its folder holds each file as it was before and after.
type Entry struct {
	Version  int             `json:"version"`
	Run      string          `json:"run"` // when the run began; its entries are undone together
	State    State           `json:"state"`
	Server   Server          `json:"server"`
	Account  process.Account `json:"account"` // whose rights the files are written with
	Settings []Setting       `json:"settings"`
	Previous []Setting       `json:"previous"`
	Paths    []string        `json:"files"`
	Created  []string        `json:"created"` // those of the files that did not exist

	Dir   string `json:"-"`
	Files []File `json:"-"`
}

// Unfinished reports whether the change stopped half way.
func (e *Entry) Unfinished() bool { return e.State == Applying || e.State == Restoring }

func (e *Entry) isFor(only *host.Identity) bool { return only == nil || e.Server.Identity == *only }

// Diff gives what an unfinished change was about to do, in unified format.
func (e *Entry) Diff() string {
	if e.State == Restoring {
		return e.ReverseDiff()
	}
	return Diff(e.Files)
}

// ReverseDiff gives what undoing the change does, in unified format.
func (e *Entry) ReverseDiff() string {
	var reversed []File
	for _, file := range e.Files {
		reversed = append(reversed, File{Path: file.Path, Before: file.After, After: file.Before})
	}
	return Diff(reversed)
}

// Entries reads a journal without taking its lock, the oldest change first.
func Entries(dir string) ([]*Entry, error) {
	folders, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the journal: %w", err)
	}
	var entries []*Entry
	for _, folder := range folders {
		if _, err := strconv.Atoi(folder.Name()); err != nil {
			continue
		}
		entry := &Entry{Dir: filepath.Join(dir, folder.Name())}
		err := entry.load()
		switch {
		case errors.Is(err, errNotBegun):
		case err != nil:
			return nil, fmt.Errorf("cannot read the journal entry %s (%w): move that folder away", entry.Dir, err)
		default:
			entries = append(entries, entry)
		}
	}
	return entries, nil
}

// errNotBegun marks the folder of a run that was killed while it made its backups, and so changed nothing.
var errNotBegun = errors.New("the change was never begun")

func (e *Entry) load() error {
	text, err := os.ReadFile(filepath.Join(e.Dir, entryFile))
	if errors.Is(err, fs.ErrNotExist) {
		return errNotBegun
	}
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, e); err != nil {
		return err
	}
	if e.Version != journalVersion {
		return fmt.Errorf("it has version %d, and this apctune knows version %d", e.Version, journalVersion)
	}
	if e.State == Restored || e.State == Abandoned {
		return nil
	}
	for i, path := range e.Paths {
		after, err := os.ReadFile(e.copyPath(i, "after"))
		if err != nil {
			return err
		}
		file := File{Path: path, After: string(after), Created: slices.Contains(e.Created, path)}
		before, err := os.ReadFile(e.copyPath(i, "before"))
		if err != nil {
			return err
		}
		bridge, _ := os.ReadFile(e.copyPath(i, "bridge")) // most files have none
		file.Before, file.Bridge = string(before), string(bridge)
		e.Files = append(e.Files, file)
	}
	return nil
}

func (e *Entry) copyPath(i int, kind string) string {
	return filepath.Join(e.Dir, fmt.Sprintf("%d-%s.%s", i+1, filepath.Base(e.Paths[i]), kind))
}

// begin keeps the backups, and then enters the change in the journal.
func (j *Journal) begin(plan *Plan, account process.Account) (*Entry, error) {
	entry := &Entry{
		Version: journalVersion, Run: j.run, Server: plan.Server, Account: account,
		Settings: plan.Settings, Previous: plan.Previous, Files: plan.Files,
	}
	if err := entry.makeDir(j.dir); err != nil {
		return nil, err
	}
	for i, file := range plan.Files {
		entry.Paths = append(entry.Paths, file.Path)
		if file.Created {
			entry.Created = append(entry.Created, file.Path)
		}
		copies := map[string]string{"before": file.Before, "after": file.After}
		if file.Bridge != "" {
			copies["bridge"] = file.Bridge
		}
		for kind, content := range copies {
			if err := save(entry.copyPath(i, kind), content); err != nil {
				return nil, err
			}
		}
	}
	return entry, entry.setState(Applying)
}

// makeDir takes the number after the highest in use.
func (e *Entry) makeDir(journal string) error {
	folders, err := os.ReadDir(journal)
	if err != nil {
		return err
	}
	highest := 0
	for _, folder := range folders {
		number, _ := strconv.Atoi(folder.Name())
		highest = max(highest, number)
	}
	e.Dir = filepath.Join(journal, fmt.Sprintf("%06d", highest+1))
	return os.Mkdir(e.Dir, 0o700)
}

func (e *Entry) setState(state State) error {
	e.State = state
	text, err := json.MarshalIndent(e, "", "  ")
	if err != nil {
		return err
	}
	return save(filepath.Join(e.Dir, entryFile), string(text)+"\n")
}

// save writes one of the journal's own files in one step.
func save(path, content string) error {
	err := withPlace(path, process.Account{}, func(p place) error { return p.replace(content, nil) })
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, process.Cause(err))
	}
	return nil
}
