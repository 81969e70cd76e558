package process

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// maxFileBytes is far above any configuration file, and keeps a hostile one from filling our memory.
const maxFileBytes = 16 << 20

// ErrNotRegular is why a pipe or a device is not read: it could block for ever, or never end.
var ErrNotRegular = errors.New("it is not a regular file")

// Files is the file system as one process sees it. When we are root, every access has only the rights of Account, so
// that a link cannot lead us to a file that its owner may not use. The zero value is our own view with our own rights.
type Files struct {
	Root    string // where the process's "/" is in our view; empty if it sees what we see
	Account Account
}

// Files gives the process's view of the file system.
func (p *Process) Files() (Files, error) {
	account, err := p.Account()
	files := Files{Account: account}
	if p.Contained() || !p.sharesNamespace("mnt") {
		files.Root = p.path("root")
	}
	return files, err
}

// Do runs work with the view's rights. Work must put prefix before each absolute path, and must not hand file access
// to another goroutine. For root the prefix is empty, as the work runs inside the view's root folder.
func (f Files) Do(work func(prefix string) error) error {
	if os.Geteuid() != 0 || f.Root == "" && f.Account.UID == 0 {
		return work(f.Root)
	}
	return onOwnThread(func() error {
		if err := f.enter(); err != nil {
			return err
		}
		return work("")
	})
}

// ReadFile reads a regular file.
func (f Files) ReadFile(path string) (string, error) {
	var content []byte
	err := f.Do(func(prefix string) error {
		file, err := OpenRegular(prefix + path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		content, err = io.ReadAll(io.LimitReader(file, maxFileBytes+1))
		return err
	})
	if len(content) > maxFileBytes {
		return "", fmt.Errorf("it is larger than %d MB", maxFileBytes>>20)
	}
	return string(content), Cause(err)
}

// OpenRegular opens a file for reading, and refuses a pipe or a device.
func OpenRegular(path string) (*os.File, error) {
	// Opening some devices has effects of its own, so look first. Look again, since the path may change meanwhile.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, ErrNotRegular
	}
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		_ = file.Close()
		return nil, ErrNotRegular
	}
	return file, nil
}

// Stat describes a file, following links.
func (f Files) Stat(path string) (fs.FileInfo, error) {
	var info fs.FileInfo
	err := f.Do(func(prefix string) (err error) {
		info, err = os.Stat(prefix + path)
		return err
	})
	return info, Cause(err)
}

// List gives the paths of a folder's entries, in order.
func (f Files) List(dir string) ([]string, error) {
	var paths []string
	err := f.Do(func(prefix string) error {
		entries, err := os.ReadDir(prefix + dir)
		for _, entry := range entries {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
		return err
	})
	return paths, Cause(err)
}

// Glob lists the paths that match a pattern, in order. As in the C library, "*" does not match a leading dot. Unlike
// filepath.Glob, it fails if the pattern's one folder may not be listed.
func (f Files) Glob(pattern string) ([]string, error) {
	var paths []string
	err := f.Do(func(prefix string) error {
		matches, err := filepath.Glob(prefix + pattern)
		if err != nil {
			return err
		}
		for _, match := range matches {
			hidden := strings.HasPrefix(filepath.Base(match), ".") && !strings.HasPrefix(filepath.Base(pattern), ".")
			if !hidden {
				paths = append(paths, strings.TrimPrefix(match, prefix))
			}
		}
		if len(matches) > 0 {
			return nil
		}
		if _, err := os.ReadDir(prefix + filepath.Dir(pattern)); errors.Is(err, fs.ErrPermission) {
			return err
		}
		return nil
	})
	return paths, Cause(err)
}

// Real gives a path with its links resolved, or the path itself if that fails.
func (f Files) Real(path string) string {
	_ = f.Do(func(prefix string) error {
		if prefix != "" {
			return nil // resolving would follow /proc/PID/root itself, out of the view
		}
		resolved, err := filepath.EvalSymlinks(path)
		if err == nil {
			path = resolved
		}
		return err
	})
	return path
}

// Local gives a path by which our own process finds a file of the view. That is the same path, unless it leads to
// another file here.
func (f Files) Local(path string) string {
	if f.Root == "" {
		return path
	}
	theirs, theirErr := f.Stat(path)
	ours, ourErr := os.Stat(path)
	if theirErr == nil && ourErr == nil && os.SameFile(theirs, ours) {
		return path
	}
	return f.Root + f.Real(path)
}

// Cause strips the operation and the path from an error, for a message that names the path in its own way.
func Cause(err error) error {
	if pathErr, is := errors.AsType[*fs.PathError](err); is {
		return pathErr.Err
	}
	return err
}
