//go:build integration

package apps

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Copy gives another site with the same code and database, in dir. Its files are hard links, so a Deploy of one site
// changes them all.
func (s *Site) Copy(t testing.TB, dir string) *Site {
	t.Helper()
	other := *s
	other.Docroot = dir
	check(t, filepath.WalkDir(s.Docroot, func(path string, entry fs.DirEntry, err error) error {
		target := filepath.Join(dir, strings.TrimPrefix(path, s.Docroot))
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(target, 0o755)
		}
		return os.Link(path, target)
	}))
	return &other
}

// Deploy makes every script look rewritten in place, and empties the application's own caches.
func (s *Site) Deploy(t testing.TB) {
	t.Helper()
	for _, folder := range s.caches {
		check(t, os.RemoveAll(folder))
	}
	info, err := os.Stat(filepath.Join(s.Docroot, "index.php"))
	check(t, err)
	// The new time stays in the past, since OPcache does not store a file that has only just changed.
	later := info.ModTime().Add(time.Minute)
	check(t, filepath.WalkDir(s.Docroot, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".php" {
			return err
		}
		return os.Chtimes(path, later, later)
	}))
}
