package image

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/dockerfile"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// maxCopied bounds the files that one COPY or mount brings in, and the entries looked at outside the searched folders.
const maxCopied = 10000

// projectFiles gives the user's files to builds, mounts and scripts.
type projectFiles struct {
	tree *source.Tree
	// below holds the result of inside for each folder.
	below map[string][]string
}

func newProjectFiles(tree *source.Tree) *projectFiles {
	return &projectFiles{tree: tree, below: map[string][]string{}}
}

// searched spells a path as the search does, so that one file has one name. It gives false for one outside the search.
func (p *projectFiles) searched(name string) (string, bool) {
	absolute := p.tree.Absolute(name)
	for _, top := range p.tree.Tops {
		relative, err := filepath.Rel(p.tree.Absolute(top), absolute)
		if err == nil && filepath.IsLocal(relative) {
			return filepath.Join(top, relative), true
		}
	}
	return filepath.Clean(name), false
}

// entry gives a file of the project, which is read when it is first used.
func (p *projectFiles) entry(name string) vfs.Entry {
	name, _ = p.searched(name)
	return vfs.Entry{Kind: vfs.Regular, Load: func() source.Text {
		if file := p.tree.File(name); file != nil {
			return file.Text()
		}
		return source.Text{}
	}}
}

// matters reports whether a file could be configuration, a template of it, or a script.
func (p *projectFiles) matters(name string) bool {
	rendered, _ := templates.RenderedName(name)
	switch ending := filepath.Ext(rendered); ending {
	case "", ".ini", ".conf", ".sh", ".bash", ".env", ".envsh", ".dist":
		return true
	case ".php", ".md", ".js":
		return false
	}
	return strings.Contains(rendered, ".ini") || p.tree.Mentions(name)
}

// inside lists the files that matter below a folder, by paths relative to it.
func (p *projectFiles) inside(dir string) []string {
	dir, isSearched := p.searched(dir)
	names, seen := p.below[dir]
	if seen {
		return names
	}
	prefix := strings.TrimPrefix(dir+string(filepath.Separator), "."+string(filepath.Separator))
	first, _ := slices.BinarySearch(p.tree.Paths, prefix)
	if isSearched && !slices.ContainsFunc(p.tree.Paths[:min(len(p.tree.Paths), maxCopied)], p.tree.Named) {
		for _, name := range p.tree.Paths[first:] {
			inner, ok := strings.CutPrefix(name, prefix)
			if !ok || len(names) == maxCopied {
				break
			}
			if p.matters(name) {
				names = append(names, filepath.ToSlash(inner))
			}
		}
	} else {
		names = p.walk(dir)
	}
	p.below[dir] = names
	return names
}

// walk is inside for a folder that the search did not cover. It takes the nearest entries first.
func (p *projectFiles) walk(dir string) (names []string) {
	for waiting, seen := []string{""}, 0; len(waiting) > 0 && seen < maxCopied; waiting = waiting[1:] {
		entries, _ := p.tree.List(filepath.Join(dir, waiting[0])) // what cannot be listed is not copied
		seen += len(entries)
		for _, e := range entries {
			switch inner := path.Join(waiting[0], e.Name); {
			case e.IsDir && !slices.Contains([]string{".git", "vendor", "node_modules"}, e.Name):
				waiting = append(waiting, inner)
			case !e.IsDir && p.matters(filepath.Join(dir, inner)):
				names = append(names, inner)
			}
		}
	}
	return names
}

// add puts a file or folder of the project at a path of a file system.
func (p *projectFiles) add(fs *vfs.FS, from, to string, keeps func(inner string) bool) {
	switch {
	case p.tree.IsFile(from) && keeps(""):
		fs.Put(to, p.entry(from))
	case p.tree.IsDir(from):
		fs.Put(to, vfs.Entry{Kind: vfs.Folder})
		for _, inner := range p.inside(from) {
			if keeps(inner) {
				fs.Put(path.Join(to, inner), p.entry(filepath.Join(from, inner)))
			}
		}
	}
}

// matches gives the paths below a folder that a pattern names.
func (p *projectFiles) matches(dir, pattern string) []string {
	names := []string{"/"}
	for part := range strings.SplitSeq(strings.Trim(pattern, "/"), "/") {
		var next []string
		for _, name := range names {
			if !strings.ContainsAny(part, "*?[") {
				next = append(next, path.Join(name, part))
				continue
			}
			entries, _ := p.tree.List(filepath.Join(dir, name)) // what cannot be listed matches nothing
			for _, e := range entries {
				if ok, _ := path.Match(part, e.Name); ok && len(next) < maxCopied {
					next = append(next, path.Join(name, e.Name))
				}
			}
		}
		names = next
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return !p.tree.IsFile(filepath.Join(dir, name)) && !p.tree.IsDir(filepath.Join(dir, name))
	})
}

// maxFoldersUp bounds the search for a build's context above its Dockerfile.
const maxFoldersUp = 5

// ancestors lists a file's folder and those above it, up to the top of its checkout.
func (p *projectFiles) ancestors(file *source.File) []string {
	dirs := []string{file.Dir()}
	for dir := file.Dir(); len(dirs) <= maxFoldersUp && !p.tree.IsCheckout(dir) && filepath.Dir(p.tree.Absolute(dir)) != p.tree.Absolute(dir); {
		dir = filepath.Join(dir, "..")
		dirs = append(dirs, dir)
	}
	return dirs
}

// buildContext is the folder that COPY reads from.
type buildContext struct {
	files  *projectFiles
	dir    string
	ignore dockerfile.Ignore
}

// contextOf takes the given folder. A Dockerfile does not name its context, so otherwise this is the nearest folder
// at or above it in which most of what it copies is found.
func (p *projectFiles) contextOf(file *source.File, dir string, parsed dockerfile.File) *buildContext {
	if dir == "" {
		most := -1
		for _, candidate := range p.ancestors(file) {
			found, wanted := p.countSources(candidate, parsed)
			if found > most {
				dir, most = candidate, found
			}
			if found == wanted {
				break
			}
		}
	}
	c := &buildContext{files: p, dir: dir}
	for _, name := range []string{filepath.Join(dir, ".dockerignore"), file.Path + ".dockerignore"} {
		if ignore := p.tree.File(name); ignore != nil {
			c.ignore = dockerfile.ParseIgnore(ignore.Content)
		}
	}
	return c
}

func (p *projectFiles) countSources(dir string, parsed dockerfile.File) (found, wanted int) {
	for _, in := range parsed.Instructions {
		if in.Keyword != "COPY" && in.Keyword != "ADD" || len(in.FlagValues("from"))+len(in.Documents) > 0 || wanted > maxStages {
			continue
		}
		first, _ := dockerfile.CutWord(in.Arguments)
		pattern, _, _ := strings.Cut(first.Trim(`[",`).String(), "$")
		if len(pattern) < first.Trim(`[",`).Len() {
			pattern += "*"
		}
		wanted++
		if len(p.matches(dir, path.Join("/", pattern))) > 0 {
			found++
		}
	}
	return found, wanted
}

// collect gives a file system with the part of the context that a pattern names.
func (c *buildContext) collect(pattern string, excluded dockerfile.Ignore) *vfs.FS {
	fs := &vfs.FS{}
	for _, name := range c.files.matches(c.dir, pattern) {
		c.files.add(fs, filepath.Join(c.dir, name), name, func(inner string) bool {
			return !c.ignore.Excludes(path.Join(name, inner)[1:]) && !excluded.Excludes(inner)
		})
	}
	return fs
}
