package process

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is the kernel's own limit for one path.
const maxLinks = 40

// ForeignLink is a symbolic link that another user can point anywhere.
type ForeignLink struct{ Path string }

func (l *ForeignLink) Error() string {
	return fmt.Sprintf("%s is a link that another user controls", l.Path)
}

// ResolveLinks gives an absolute path without links. It fails with a *ForeignLink if anyone but root and the given
// user controls a link on the way. The last element need not exist.
func ResolveLinks(path string, uid int) (string, error) {
	resolved, rest := "/", strings.Split(path, "/")
	for links := 0; len(rest) > 0; {
		next := filepath.Join(resolved, rest[0])
		rest = rest[1:]
		info, err := os.Lstat(next)
		if errors.Is(err, fs.ErrNotExist) && len(rest) == 0 {
			return next, nil
		}
		if err != nil {
			return "", err
		}
		if info.Mode()&fs.ModeSymlink == 0 {
			resolved = next
			continue
		}
		if !ownedBy(info, uid) || !closedFolder(resolved, uid) {
			return "", &ForeignLink{next}
		}
		target, err := os.Readlink(next)
		if err != nil {
			return "", err
		}
		links++
		if links > maxLinks {
			return "", fmt.Errorf("%s is part of a loop of links", next)
		}
		if filepath.IsAbs(target) {
			resolved = "/"
		}
		rest = append(strings.Split(target, "/"), rest...)
	}
	return resolved, nil
}

func ownedBy(info fs.FileInfo, uid int) bool {
	owner, _ := Owner(info)
	return owner == 0 || owner == uid
}

// closedFolder reports whether nobody but root and the user can replace their entries in a folder.
func closedFolder(dir string, uid int) bool {
	info, err := os.Stat(dir)
	if err != nil || !ownedBy(info, uid) {
		return false
	}
	_, group := Owner(info)
	othersWrite := info.Mode()&0o002 != 0 || info.Mode()&0o020 != 0 && group != 0
	return !othersWrite || info.Mode()&fs.ModeSticky != 0
}

// CheckOpened fails unless an open folder is the one at path, which has no links. The kernel's own name for the handle
// shows a link that was slipped in before the folder was opened.
func CheckOpened(dir *os.Root, path string) error {
	handle, err := dir.Open(".")
	if err != nil {
		return err
	}
	defer func() { _ = handle.Close() }()
	opened, err := os.Readlink(fmt.Sprintf("%s/self/fd/%d", DefaultDir, handle.Fd()))
	if err == nil && opened != path {
		return &ForeignLink{path}
	}
	return err
}

// IsPrivate reports whether only root and our own user can change what a folder holds.
func IsPrivate(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && info.Mode()&fs.ModeSticky == 0 && closedFolder(dir, os.Geteuid())
}
