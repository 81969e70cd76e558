// Package vfs is a file system in memory, on which a build or a script is acted out. It holds only the files that
// are known: a path that it lacks may still exist on the real system.
package vfs

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// Kind is what a path holds.
type Kind int

// The kinds of entry.
const (
	Unseen  Kind = iota // nothing is known of the path
	Removed             // it is known not to exist
	Regular
	Folder
	Link
)

// Entry is what stands at a path.
type Entry struct {
	Kind Kind
	// Load gives a regular file's content. It is a function so that a copied tree is read only as far as it is used.
	Load   func() source.Text
	Target string // of a link
	// Maybe is set if the entry is there only under a condition that is not known.
	Maybe bool
	// Partial is set if a file may hold more than its content here, or something else.
	Partial bool
	// By is the command that last put the entry there.
	By source.Place
}

// File gives the entry for a regular file.
func File(content source.Text) Entry {
	return Entry{Kind: Regular, Load: func() source.Text { return content }}
}

// Exists reports whether the entry is known to be there, if only under a condition.
func (e Entry) Exists() bool { return e.Kind > Removed }

// Content gives a regular file's text, and nothing for other kinds.
func (e Entry) Content() source.Text {
	switch {
	case e.Kind != Regular:
		return source.Text{}
	case e.Maybe:
		return e.Load().Conditional()
	}
	return e.Load()
}

// FS is a layer of changes over another FS. Its paths are absolute and clean. The zero value is empty.
type FS struct {
	below *FS
	// folders holds the entries by folder and name.
	folders map[string]map[string]Entry
}

// Fork gives a file system whose changes do not reach this one, which must not change while the fork is in use.
func (f *FS) Fork() *FS {
	if len(f.folders) == 0 {
		return &FS{below: f.below}
	}
	return &FS{below: f}
}

// Lstat gives the entry at a path, and follows no link.
func (f *FS) Lstat(name string) Entry {
	if name == "/" {
		return Entry{Kind: Folder}
	}
	dir, base := path.Split(name)
	for ; f != nil; f = f.below {
		if e, ok := f.folders[dir][base]; ok {
			return e
		}
	}
	return Entry{}
}

// maxLinks bounds the links in one path, as they can form a loop.
const maxLinks = 16

// Resolve follows the links in a path.
func (f *FS) Resolve(name string) string {
	done, rest := "/", name
	for links := 0; rest != ""; {
		var part string
		part, rest, _ = strings.Cut(rest, "/")
		next := strings.TrimSuffix(done, "/") + "/" + part
		if part == "" || part[0] == '.' {
			next = path.Clean(next)
		}
		e := f.Lstat(next)
		if e.Kind != Link || links == maxLinks {
			done = next
			continue
		}
		links++
		rest = e.Target + "/" + rest
		if path.IsAbs(e.Target) {
			done = "/"
		}
	}
	return done
}

// resolveFolder follows the links in all but the last part of a path.
func (f *FS) resolveFolder(name string) string {
	return path.Join(f.Resolve(path.Dir(name)), path.Base(name))
}

// Own gives the entry that a path names, which is the link itself if it is one.
func (f *FS) Own(name string) Entry { return f.Lstat(f.resolveFolder(name)) }

// Stat gives the entry that a path leads to.
func (f *FS) Stat(name string) Entry {
	own := f.Own(name)
	if own.Kind != Link {
		return own
	}
	e := f.Lstat(f.Resolve(name))
	e.Maybe = e.Maybe || own.Maybe
	return e
}

// Put sets the entry at a path, and makes the folders above it. It replaces a link that stands there.
func (f *FS) Put(name string, e Entry) {
	name = f.resolveFolder(name)
	f.set(name, e)
	for dir := path.Dir(name); e.Exists() && f.Lstat(dir).Kind != Folder; dir = path.Dir(dir) {
		f.set(dir, Entry{Kind: Folder})
	}
}

func (f *FS) set(name string, e Entry) {
	dir, base := path.Split(name)
	if base == "" {
		return
	}
	if f.folders == nil {
		f.folders = map[string]map[string]Entry{}
	}
	if f.folders[dir] == nil {
		f.folders[dir] = map[string]Entry{}
	}
	f.folders[dir][base] = e
}

// List gives the sorted names in a folder.
func (f *FS) List(dir string) []string { return f.list(f.Resolve(dir)) }

func (f *FS) list(dir string) []string {
	dir = strings.TrimSuffix(dir, "/") + "/"
	entries := map[string]bool{}
	for layer := f; layer != nil; layer = layer.below {
		for name, e := range layer.folders[dir] {
			if _, hidden := entries[name]; !hidden {
				entries[name] = e.Exists()
			}
		}
	}
	maps.DeleteFunc(entries, func(_ string, exists bool) bool { return !exists })
	return slices.Sorted(maps.Keys(entries))
}

// Below lists all that a folder holds, to any depth, by paths relative to it. A folder comes before its content.
func (f *FS) Below(dir string) (names []string) {
	root := f.Resolve(dir)
	var walk func(inner string)
	walk = func(inner string) {
		for _, name := range f.list(path.Join(root, inner)) {
			name = path.Join(inner, name)
			names = append(names, name)
			if f.Lstat(path.Join(root, name)).Kind == Folder {
				walk(name)
			}
		}
	}
	walk("")
	return names
}

// Remove removes a path with all that it holds, and gives the number of entries that this took.
func (f *FS) Remove(name string) int {
	name = f.resolveFolder(name)
	var inside []string
	if f.Lstat(name).Kind == Folder {
		inside = f.Below(name)
	}
	for _, inner := range inside {
		f.set(path.Join(name, inner), Entry{Kind: Removed})
	}
	f.set(name, Entry{Kind: Removed})
	return len(inside) + 1
}

// Glob gives the known paths that match an absolute pattern, in order.
func (f *FS) Glob(pattern string) []string {
	found := []string{"/"}
	for part := range strings.SplitSeq(strings.Trim(pattern, "/"), "/") {
		var next []string
		for _, dir := range found {
			if !strings.ContainsAny(part, "*?[") {
				next = append(next, path.Join(dir, part))
				continue
			}
			for _, name := range f.List(dir) {
				matches, _ := path.Match(part, name) // a bad pattern matches nothing, as in a shell
				if matches && (name[0] != '.' || part[0] == '.') {
					next = append(next, path.Join(dir, name))
				}
			}
		}
		found = slices.DeleteFunc(next, func(name string) bool { return !f.Own(name).Exists() })
		found = found[:min(len(found), maxMatches)]
	}
	return found
}

// maxMatches bounds a pattern's matches, which links to folders can multiply at each level.
const maxMatches = 10000
