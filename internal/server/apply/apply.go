package apply

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/process"
)

// Server is what a later run needs to find a master and its files again.
type Server struct {
	host.Identity
	host.Startup
}

// errNotRunning is the error for a master that has ended.
var errNotRunning = errors.New("PHP-FPM is not running")

// operator does what needs a real PHP-FPM. Each method fails with errNotRunning if the master has ended.
type operator interface {
	// rehearse starts a private master on the files as they are after the change, or before it, and checks the settings.
	rehearse(ctx context.Context, server Server, files []File, before bool, want []Setting) error
	// reload makes the master read its files again, and checks that it then answers with the settings.
	reload(ctx context.Context, server Server, want []Setting) error
}

// Apply puts a plan in force, writing with the rights of an account. If that fails, it restores the files.
func (j *Journal) Apply(ctx context.Context, plan *Plan, account process.Account) (*Entry, error) {
	for _, file := range plan.Files {
		if err := file.check(account); err != nil {
			return nil, fmt.Errorf("%w; nothing was changed", err)
		}
	}
	j.Step("Trying the new settings on a private PHP-FPM")
	if err := j.operator.rehearse(ctx, plan.Server, plan.Files, false, plan.Settings); err != nil {
		return nil, fmt.Errorf("%w; nothing was changed", err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	j.Step("Keeping a backup in " + j.dir)
	entry, err := j.begin(plan, account)
	if err != nil {
		return nil, fmt.Errorf("%w; nothing was changed", err)
	}
	// From here on, Ctrl-C waits for the end. Each step has a time limit of its own.
	return entry, j.goForward(context.WithoutCancel(ctx), entry)
}

// goForward takes every step of a change. A step that was taken before does no harm.
func (j *Journal) goForward(ctx context.Context, entry *Entry) error {
	if err := j.writeAll(entry, func(file File) error { return file.write(entry.Account, file.After) }); err != nil {
		return j.giveUp(ctx, entry, err, false)
	}
	j.Step("Reloading PHP-FPM")
	if err := j.operator.reload(ctx, entry.Server, entry.Settings); err != nil {
		return j.giveUp(ctx, entry, err, true)
	}
	j.Step("The new settings are in force")
	return entry.setState(Applied)
}

// writeAll writes the bridge, if there is one, and then each file in the order in which PHP reads them. The bridge's
// file is the last of those, so the values in force change at just one write, in either direction.
func (j *Journal) writeAll(entry *Entry, write func(File) error) error {
	for _, file := range entry.Files {
		if file.Bridge == "" {
			continue
		}
		j.Step("Preparing " + file.Path)
		if err := file.write(entry.Account, file.Bridge); err != nil {
			return err
		}
	}
	for _, file := range entry.Files {
		j.Step("Writing " + file.Path)
		if err := write(file); err != nil {
			return err
		}
	}
	return nil
}

// giveUp restores the files after a failure, and says both what failed and how things stand.
func (j *Journal) giveUp(ctx context.Context, entry *Entry, cause error, reloaded bool) error {
	j.Step("That failed, so the old files are being restored")
	if err := j.restoreFiles(entry); err != nil {
		return fmt.Errorf("%w; and the old files could not be restored (%w): their copies are in %s", cause, err, entry.Dir)
	}
	var err error
	if reloaded {
		j.Step("Reloading PHP-FPM")
		err = j.operator.reload(ctx, entry.Server, nil)
	}
	stateErr := entry.setState(Restored)
	switch {
	case errors.Is(err, errNotRunning):
		return fmt.Errorf("%w; the old files are back, but PHP-FPM is NOT RUNNING: start it now", cause)
	case err != nil:
		return fmt.Errorf("%w; the old files are back, but PHP-FPM still does not answer: look at its log now", cause)
	}
	return errors.Join(fmt.Errorf("%w; the old settings are back", cause), stateErr)
}

func (j *Journal) restoreFiles(entry *Entry) error {
	// A full disk may refuse the journal, and the files must still go back.
	_ = entry.setState(Restoring)
	untouched := !slices.ContainsFunc(entry.Files, func(file File) bool { return !file.isOriginal(entry.Account) })
	if untouched {
		return nil
	}
	return j.writeAll(entry, func(file File) error { return file.restore(entry.Account) })
}

// Undo restores the files of a change, and reloads the master if it runs.
func (j *Journal) Undo(ctx context.Context, entry *Entry) error {
	for _, file := range entry.Files {
		if err := file.check(entry.Account); err != nil {
			return fmt.Errorf("%w; nothing was changed, and the old files are in %s", err, entry.Dir)
		}
	}
	j.Step("Trying the old settings on a private PHP-FPM")
	err := j.operator.rehearse(ctx, entry.Server, entry.Files, true, nil)
	running := !errors.Is(err, errNotRunning)
	if err != nil && running {
		return fmt.Errorf("%w; nothing was changed, and the old files are in %s", err, entry.Dir)
	}
	if err := j.restoreFiles(entry); err != nil {
		return fmt.Errorf("%w; the old files are in %s", err, entry.Dir)
	}
	if !running {
		j.Step("PHP-FPM is not running, so there is nothing to reload")
		return entry.setState(Restored)
	}
	j.Step("Reloading PHP-FPM")
	if err := j.operator.reload(context.WithoutCancel(ctx), entry.Server, entry.Previous); err != nil {
		return errors.Join(fmt.Errorf("the old files are back, but %w", err), entry.setState(Restored))
	}
	j.Step("The old settings are in force")
	return entry.setState(Restored)
}

// Resume ends a change that was interrupted. It finishes the change if that still works, and else undoes it.
func (j *Journal) Resume(ctx context.Context, entry *Entry) error {
	for _, file := range entry.Files {
		err := file.check(entry.Account)
		if errors.Is(err, errEdited) || errors.Is(err, fs.ErrNotExist) {
			j.Step(fmt.Sprintf("%s was changed by someone else since, and is left alone; the old files are in %s", file.Path, entry.Dir))
			return entry.setState(Abandoned)
		}
	}
	if entry.State == Applying {
		j.Step("Trying the new settings on a private PHP-FPM")
		err := j.operator.rehearse(ctx, entry.Server, entry.Files, false, entry.Settings)
		if err == nil {
			return j.goForward(context.WithoutCancel(ctx), entry)
		}
		j.Step("The change cannot be finished: " + err.Error())
	}
	return j.Undo(ctx, entry)
}

// Unfinished lists the changes that were interrupted, the newest first. Given an identity, it looks only at that master.
func (j *Journal) Unfinished(only *host.Identity) ([]*Entry, error) {
	entries, err := Entries(j.dir)
	slices.Reverse(entries)
	return slices.DeleteFunc(entries, func(e *Entry) bool { return !e.Unfinished() || !e.isFor(only) }), err
}

// LastRun lists what the last run has changed, the newest change first. Given an identity, it looks only at that master.
// Changes whose folders no longer exist do not count.
func (j *Journal) LastRun(only *host.Identity) ([]*Entry, error) {
	entries, err := Entries(j.dir)
	entries = slices.DeleteFunc(entries, func(e *Entry) bool {
		gone := slices.ContainsFunc(e.Files, func(file File) bool { return errors.Is(file.check(e.Account), fs.ErrNotExist) })
		return len(e.Files) == 0 || gone || !e.isFor(only)
	})
	if len(entries) == 0 {
		return nil, err
	}
	slices.Reverse(entries)
	run := entries[0].Run
	return slices.DeleteFunc(entries, func(e *Entry) bool { return e.Run != run }), nil
}
