// Package edit changes configuration files so that a crash or a full disk leaves the old file or the new one, whole.
package edit

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/aymanbagabas/go-udiff"
)

// ErrChanged is why a file that someone else has edited is left alone.
var ErrChanged = errors.New("has changed since it was read")

// WriteFile replaces a file in one step, or creates it. Links to it, its mode and its owner stay as they are.
func WriteFile(path string, data []byte) error {
	err := write(path, data)
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause // without the temporary file's name
	}
	return fmt.Errorf("cannot write %s: %w: the file is unchanged; check its folder's permissions and free space", path, err)
}

func write(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0) // a device or pipe cannot be replaced
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600 // until it has the old file's owner
	}
	// PHP and FPM do not load a name with this ending, should a kill leave the file behind.
	temporary := filepath.Join(filepath.Dir(path), ".apctune-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	err = fill(file, data, old)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}

func fill(file *os.File, data []byte, old fs.FileInfo) error {
	_, err := file.Write(data)
	if err == nil && old != nil {
		err = keepOwner(file, old)
		if err == nil {
			err = file.Chmod(old.Mode())
		}
	}
	if err == nil {
		err = file.Sync()
	}
	closeErr := file.Close()
	if err == nil {
		err = closeErr
	}
	return err
}

// Replace is WriteFile for a file that must still hold what was read from it.
func Replace(path, before, after string) error {
	if err := checkUnchanged(path, before); err != nil {
		return err
	}
	return WriteFile(path, []byte(after))
}

func checkUnchanged(path, before string) error {
	current, err := os.ReadFile(path)
	switch {
	case err != nil:
		return fmt.Errorf("cannot read %s again: %w: nothing was written to it", path, errors.Unwrap(err))
	case string(current) != before:
		return fmt.Errorf("%w, so run again", fmt.Errorf("%s %w: nothing was written to it", path, ErrChanged))
	}
	return nil
}

// Diff gives a change in unified format.
func Diff(path, before, after string) string { return udiff.Unified(path, path, before, after) }
