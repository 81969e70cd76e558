package source

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

// Tree is the files that a search covers: the disk with some files laid over it, or those files alone.
type Tree struct {
	// Given is what the user has said about the target.
	Given directives.Target
	// Paths lists every file that the search came across or the user named, in byte order.
	Paths []string
	// Mentioning lists those of them whose text holds the name of a cache, such as "opcache", in any case.
	Mentioning []string
	// Tops holds the folders that were searched, and those of named files.
	Tops []string
	// Skipped tells which files and folders could not be read.
	Skipped []error

	overlay    map[string]string
	memoryOnly bool
	workingDir string
	named      map[string]bool
	files      map[string]*File
}

// Entry is an item of a folder.
type Entry struct {
	Name          string
	IsDir, IsLink bool
	IsRegular     bool
}

// NewTree gives the disk, with the overlay's content in place of what those paths hold. Search fills its lists.
func NewTree(overlay map[string]string) *Tree {
	return &Tree{overlay: overlay, named: map[string]bool{}, files: map[string]*File{}}
}

// MemoryTree gives a folder that holds only these files, by relative path. It does not touch the disk.
func MemoryTree(files map[string]string) *Tree {
	t := NewTree(files)
	t.memoryOnly = true
	return t
}

// Named reports whether the user named this very file.
func (t *Tree) Named(path string) bool { return t.named[path] }

// Mentions reports whether a path is one of Mentioning.
func (t *Tree) Mentions(path string) bool {
	_, found := slices.BinarySearch(t.Mentioning, path)
	return found
}

// Top gives the folder at which the search that met a path began.
func (t *Tree) Top(path string) string {
	best := filepath.Dir(path)
	for _, top := range t.Tops {
		if Contains(t.Absolute(top), t.Absolute(best)) {
			best = top
		}
	}
	return best
}

// Contains reports whether a path is a folder itself or lies below it.
func Contains(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// Matching reads the files of Paths that a test accepts. The test gets the path and its last element in lower case.
func (t *Tree) Matching(accepts func(path, name string) bool) []*File {
	var files []*File
	for _, path := range t.Paths {
		if !accepts(path, strings.ToLower(filepath.Base(path))) {
			continue
		}
		if file := t.File(path); file != nil {
			files = append(files, file)
		}
	}
	return files
}

// File reads any text file, also one outside Paths, and gives the same value each time. It gives nil if there is no
// such text file. A file that is there but cannot be read is added to Skipped.
func (t *Tree) File(path string) *File {
	path = filepath.Clean(path)
	file, seen := t.files[path]
	if seen || !t.IsFile(path) {
		return file
	}
	content, err := t.read(path)
	if err != nil {
		t.Skipped = append(t.Skipped, err)
	} else if !IsBinary(content) {
		file = &File{Path: path, Content: content}
	}
	t.files[path] = file
	return file
}

// key gives a path as the overlay spells it.
func (t *Tree) key(path string) string {
	if t.memoryOnly {
		return strings.TrimPrefix(filepath.ToSlash(path), "/")
	}
	return filepath.ToSlash(path)
}

func (t *Tree) read(path string) (string, error) {
	if content, ok := t.overlay[t.key(path)]; ok {
		return content, nil
	}
	if t.memoryOnly {
		return "", cannotRead(path, fs.ErrNotExist)
	}
	content, err := ReadFile(path)
	return string(content), err
}

// IsDir follows links. It is false for a path that does not exist.
func (t *Tree) IsDir(path string) bool {
	if t.memoryOnly {
		return path == "." || path == "/" || len(t.listOverlay(path)) > 0
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// IsFile is false for pipes and devices, on which a read could block.
func (t *Tree) IsFile(path string) bool {
	if _, ok := t.overlay[t.key(path)]; ok || t.memoryOnly {
		return ok
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// List gives a folder's entries in byte order.
func (t *Tree) List(dir string) ([]Entry, error) {
	if t.memoryOnly {
		return t.listOverlay(dir), nil
	}
	found, err := os.ReadDir(dir)
	if err != nil {
		return nil, cannotRead(dir, err)
	}
	entries := make([]Entry, len(found))
	for i, e := range found {
		entries[i] = Entry{e.Name(), e.IsDir(), e.Type()&fs.ModeSymlink != 0, e.Type().IsRegular()}
	}
	return entries, nil
}

func (t *Tree) listOverlay(dir string) []Entry {
	prefix := strings.TrimPrefix(t.key(dir)+"/", "./")
	var entries []Entry
	for _, path := range slices.Sorted(maps.Keys(t.overlay)) {
		if rest, ok := strings.CutPrefix(path, prefix); ok {
			name, _, isDir := strings.Cut(rest, "/")
			entries = append(entries, Entry{Name: name, IsDir: isDir, IsRegular: !isDir})
		}
	}
	return slices.Compact(entries)
}

// Absolute gives the path from the root. In memory, the tree itself is the root.
func (t *Tree) Absolute(path string) string {
	if t.memoryOnly {
		return filepath.Join("/", path)
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	if t.workingDir == "" {
		t.workingDir, _ = os.Getwd() // without one, paths stay relative
	}
	return filepath.Join(t.workingDir, path)
}

// RealPath is the absolute path with links resolved, as far as that can be found.
func (t *Tree) RealPath(path string) string {
	path = t.Absolute(path)
	if t.memoryOnly {
		return path
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
