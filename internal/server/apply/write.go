package apply

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/apctune/apctune/internal/server/process"
)

// temporaryName is the same each time, so that the next run removes what a kill left. PHP and FPM load neither a name
// with this ending nor, through "*", one with a leading dot.
const temporaryName = ".apctune-new.tmp"

// place is a file in a folder that is held open, so that nobody can swap the folder for a link while we work.
type place struct {
	dir  *os.Root
	name string
}

// withPlace runs work on a file with the rights of an account. It follows no link that another user controls.
func withPlace(path string, account process.Account, work func(place) error) error {
	return process.Files{Account: account}.Do(func(string) error {
		resolved, err := process.ResolveLinks(path, os.Geteuid())
		if err != nil {
			return err
		}
		dir, err := openFolder(filepath.Dir(resolved))
		if err != nil {
			return err
		}
		defer func() { _ = dir.Close() }()
		return work(place{dir, filepath.Base(resolved)})
	})
}

// openFolder opens a path that has no links, and fails if one has appeared in it since.
func openFolder(path string) (*os.Root, error) {
	dir, err := os.OpenRoot(path)
	if err != nil {
		return nil, err
	}
	if err := process.CheckOpened(dir, path); err != nil {
		_ = dir.Close()
		return nil, err
	}
	return dir, nil
}

// read gives the file's content and description. The description is nil if there is no such file.
func (p place) read() (string, fs.FileInfo, error) {
	info, err := p.dir.Lstat(p.name)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil, nil
	}
	if err != nil {
		return "", nil, err
	}
	if !info.Mode().IsRegular() {
		return "", nil, process.ErrNotRegular
	}
	file, err := p.dir.OpenFile(p.name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = file.Close() }()
	var content strings.Builder
	_, err = io.Copy(&content, io.LimitReader(file, info.Size()+1))
	return content.String(), info, err
}

// replace writes the file in one step, with the owner and mode of old. A new file, for which old is nil, may be read by all.
func (p place) replace(content string, old fs.FileInfo) error {
	p.removeTemporary()
	file, err := p.dir.OpenFile(temporaryName, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer p.removeTemporary()
	_, err = file.WriteString(content)
	if err := errors.Join(err, copyAttributes(file, old), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := p.dir.Rename(temporaryName, p.name); err != nil {
		return err
	}
	return p.sync()
}

func (p place) removeTemporary() { _ = p.dir.Remove(temporaryName) }

func copyAttributes(file *os.File, old fs.FileInfo) error {
	if old == nil {
		return file.Chmod(0o644)
	}
	if err := file.Chown(process.Owner(old)); err != nil {
		return fmt.Errorf("its owner cannot be kept (%w)", process.Cause(err))
	}
	return file.Chmod(old.Mode().Perm())
}

func (p place) remove() error {
	if err := p.dir.Remove(p.name); err != nil {
		return err
	}
	return p.sync()
}

// sync makes a rename last through a power cut.
func (p place) sync() error {
	dir, err := p.dir.Open(".")
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// errEdited is why a file that someone else has edited is left alone.
var errEdited = errors.New("someone else has changed it")

// holdsOurs reports whether a content is one that the change knows.
func (f File) holdsOurs(content string, exists bool) bool {
	if !exists {
		return f.Created
	}
	return content == f.After || content == f.Before && !f.Created || content == f.Bridge && f.Bridge != ""
}

// check fails unless the file is as the change left it, or as it found it.
func (f File) check(account process.Account) error {
	return f.update(account, func(place, string, fs.FileInfo) error { return nil })
}

// write gives the file a content, unless it has that already.
func (f File) write(account process.Account, content string) error {
	return f.update(account, func(p place, current string, info fs.FileInfo) error {
		if info != nil && current == content {
			return nil
		}
		return p.replace(content, info)
	})
}

// restore puts the file back as it was.
func (f File) restore(account process.Account) error {
	if !f.Created {
		return f.write(account, f.Before)
	}
	return f.update(account, func(p place, _ string, info fs.FileInfo) error {
		if info == nil {
			return nil
		}
		return p.remove()
	})
}

func (f File) update(account process.Account, change func(p place, current string, info fs.FileInfo) error) error {
	err := withPlace(f.Path, account, func(p place) error {
		p.removeTemporary()
		current, info, err := p.read()
		switch {
		case err != nil:
			return err
		case !f.holdsOurs(current, info != nil):
			return errEdited
		}
		return change(p, current, info)
	})
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrPermission) && account.UID != 0:
		return fmt.Errorf("cannot write %s: this PHP-FPM runs as %s, who may not change that file", f.Path, account.Name())
	}
	return fmt.Errorf("cannot write %s: %w", f.Path, process.Cause(err))
}

// isOriginal reports whether the file is as the change found it.
func (f File) isOriginal(account process.Account) bool {
	original := false
	_ = f.update(account, func(_ place, current string, info fs.FileInfo) error {
		original = info == nil || !f.Created && current == f.Before
		return nil
	})
	return original
}
