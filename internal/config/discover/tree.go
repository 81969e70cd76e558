package discover

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// tree is the disk with some files laid over it, or those files alone.
type tree struct {
	overlay    map[string]string
	memoryOnly bool
}

type entry struct {
	name          string
	isDir, isLink bool
}

func (t *tree) read(path string) (string, error) {
	if content, ok := t.overlay[filepath.ToSlash(path)]; ok {
		return content, nil
	}
	if t.memoryOnly {
		return "", cannotRead(path, fs.ErrNotExist)
	}
	content, err := readFile(path)
	return string(content), err
}

// isDir follows links. It is false for a path that does not exist.
func (t *tree) isDir(path string) bool {
	if t.memoryOnly {
		return path == "." || len(t.listOverlay(path)) > 0
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// isFile is false for pipes and devices, on which a read could block.
func (t *tree) isFile(path string) bool {
	if _, ok := t.overlay[filepath.ToSlash(path)]; ok || t.memoryOnly {
		return ok
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// list gives a folder's entries in byte order.
func (t *tree) list(dir string) ([]entry, error) {
	if t.memoryOnly {
		return t.listOverlay(dir), nil
	}
	found, err := os.ReadDir(dir)
	if err != nil {
		return nil, cannotRead(dir, err)
	}
	entries := make([]entry, len(found))
	for i, e := range found {
		entries[i] = entry{e.Name(), e.IsDir(), e.Type()&fs.ModeSymlink != 0}
	}
	return entries, nil
}

func (t *tree) listOverlay(dir string) []entry {
	prefix := strings.TrimPrefix(filepath.ToSlash(dir)+"/", "./")
	var entries []entry
	for _, path := range slices.Sorted(maps.Keys(t.overlay)) {
		if rest, ok := strings.CutPrefix(path, prefix); ok {
			name, _, isDir := strings.Cut(rest, "/")
			entries = append(entries, entry{name: name, isDir: isDir})
		}
	}
	return slices.Compact(entries)
}

// realPath is the absolute path with links resolved, as far as that can be found.
func (t *tree) realPath(path string) string {
	if t.memoryOnly {
		return path
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
