package workbench

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/rules"
)

// Draft is a configuration with some changes staged. Each change gives a new draft, which knows the one before.
type Draft struct {
	Installation  *discover.Installation
	Installations []*discover.Installation // all that were found
	Skipped       []error
	Values        directives.Values
	Settings      []Setting
	Findings      []rules.Finding // of the files alone, the worst first
	Plan          edit.Plan       // from the files as they were read to this draft

	origin   origin
	defines  []discover.File
	previous *Draft
	step     Step          // what leads from previous to this
	lastSave []edit.Change // in a draft that was read just after a save
}

// Staged reports whether any file differs from what was read.
func (d *Draft) Staged() bool { return len(d.Plan.Changes) > 0 }

// Steps lists what was staged, oldest first.
func (d *Draft) Steps() []Step {
	if d.previous == nil {
		return nil
	}
	return append(d.previous.Steps(), d.step)
}

// StagedCount is the number of settings that differ from the saved files. A fix to anything else counts as one.
func (d *Draft) StagedCount() int { return max(len(d.Lines()), len(d.Plan.Changes)) }

// Lines gives the staged values as lines for a php.ini.
func (d *Draft) Lines() (lines []string) {
	for _, s := range d.Settings {
		if s.Staged {
			lines = append(lines, s.Name+"="+s.Written)
		}
	}
	return lines
}

func (d *Draft) saved() *Draft {
	for d.previous != nil {
		d = d.previous
	}
	return d
}

// with takes a step. One that changes nothing gives d itself.
func (d *Draft) with(step Step) (*Draft, error) {
	plan, err := step.plan(d)
	if err != nil || len(plan.Changes) == 0 {
		return d, err
	}
	changes := slices.Clone(d.Plan.Changes)
	for _, change := range plan.Changes {
		if i := slices.IndexFunc(changes, func(c edit.Change) bool { return c.Path == change.Path }); i >= 0 {
			changes[i].After = change.After
		} else {
			changes = append(changes, change)
		}
	}
	next := &Draft{origin: d.origin, previous: d, step: step}
	next.Plan.Changes = slices.DeleteFunc(changes, func(c edit.Change) bool { return c.Before == c.After })
	return next, next.resolve()
}

// CanUndo reports whether there is a step or a save to take back.
func (d *Draft) CanUndo() bool { return d.previous != nil || d.lastSave != nil }

// Undo takes back the last step. Just after a save, it stages the files as they were before.
func (d *Draft) Undo() (*Draft, error) {
	if d.previous != nil {
		return d.previous, nil
	}
	reverse := &edit.Plan{}
	for _, c := range d.lastSave {
		reverse.Changes = append(reverse.Changes, edit.Change{Path: c.Path, Before: c.After, After: c.Before})
	}
	return d.with(Step{Label: "Put back what the last save replaced", plan: func(*Draft) (*edit.Plan, error) { return reverse, nil }})
}

// Save writes the staged changes, unless a file has changed since it was read.
func (d *Draft) Save() (*Draft, error) {
	if !d.origin.Writable() {
		return nil, errors.New("there is no file to write to")
	}
	err := d.Plan.Write()
	if errors.Is(err, edit.ErrChanged) {
		return nil, fmt.Errorf("%w. Press r to read it again and keep what is staged", errors.Unwrap(err))
	}
	if err != nil {
		return nil, err
	}
	next, err := d.origin.read()
	if err != nil {
		return nil, fmt.Errorf("the changes were saved, but reading them back failed: %w", err)
	}
	next.lastSave = d.Plan.Changes
	return next, nil
}

// Reload reads the files anew, and takes the same steps on them.
func (d *Draft) Reload() (*Draft, error) { return d.replay(d.origin) }

func (d *Draft) replay(o origin) (*Draft, error) {
	next, err := o.read()
	for _, step := range d.Steps() {
		if err == nil {
			next, err = next.with(step)
		}
	}
	return next, err
}

// Choose turns to another of the installations.
func (d *Draft) Choose(name string) (*Draft, error) {
	if d.Staged() {
		// Installations often share a file through links, so changes to two of them could collide.
		return nil, errors.New("save or undo the staged changes before you turn to another installation")
	}
	o := d.origin
	o.installation, o.learnt = name, learnt{}
	return o.read()
}

// Subject names the target in a few words.
func (d *Draft) Subject() string {
	target := d.Values.Target()
	cache := "APCu " + target.APCu.String()
	if !target.APC.IsZero() {
		cache = "APC " + target.APC.String()
	}
	parts := []string{"PHP " + target.PHP.String(), cache, string(target.SAPI), string(target.Env), target.App}
	if target.Deploy != "" {
		parts = append(parts, string(target.Deploy)+" deploys")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" || part == "APCu " }), ", ")
}

// Assumed lists the parts of the target that the user did not give, each with its evidence.
func (d *Draft) Assumed() []string {
	if d.origin.learnt.from == "" {
		return d.Installation.Assumed()
	}
	return append([]string{"the versions of " + d.origin.learnt.from}, d.Installation.Assumed()...)
}

// MainSettings gives the sizes of the caches, and the other settings that people look for first.
func (d *Draft) MainSettings() (main []Setting) {
	for _, name := range []string{"opcache.memory_consumption", "opcache.interned_strings_buffer", "opcache.max_accelerated_files",
		"opcache.validate_timestamps", "opcache.jit", "apc.shm_size", "apc.ttl", "apc.stat", "realpath_cache_size"} {
		if at := slices.IndexFunc(d.Settings, func(s Setting) bool { return s.Name == name }); at >= 0 {
			main = append(main, d.Settings[at])
		}
	}
	return main
}

// files gives the real files of the draft or of its server, or nil if there are none.
func (d *Draft) files() *directives.Config {
	if d.origin.HasFiles() {
		return d.Installation.Config
	}
	return d.origin.Files
}

// Files lists the paths of the installation.
func (d *Draft) Files() (paths []string) {
	for _, source := range d.Installation.Files() {
		if !slices.Contains(paths, source.Path) {
			paths = append(paths, source.Path)
		}
	}
	return paths
}
