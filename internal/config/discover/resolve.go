package discover

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// maxIncludeDepth is FPM's own limit.
const maxIncludeDepth = 5

// resolve reads a group's files, infers the target from them, and reads them again if its PHP has another syntax.
func (s *search) resolve(g *group) *Installation {
	syntax := s.options.Given.Syntax()
	in := directives.Input{Sources: s.sources(g, syntax), Fragment: s.isFragment(g)}
	in.Target, in.Assumptions = s.infer(g, in.Files())
	if in.Target.Syntax() != syntax {
		in.Sources = s.sources(g, in.Target.Syntax())
	}
	return &Installation{Name: g.name, Config: directives.Resolve(in)}
}

// isFragment reports whether the files are only part of what PHP reads. A folder with a conf.d needs no php.ini to be
// whole, but a php.ini named without the conf.d beside it is not. Of outside images only the official one is bare.
func (s *search) isFragment(g *group) bool {
	switch {
	case g.image != nil:
		return g.image.dockerfile.named || !strings.HasPrefix(g.image.From, "php:")
	case !g.has(mainINI):
		return !slices.ContainsFunc(g.files, func(c *candidate) bool {
			dir := filepath.Dir(c.Path)
			return c.role == dropIn && isDropInFolder(dir) && !c.named && dir != c.top
		})
	}
	return g.files[0].named && !g.has(dropIn) && (s.isDir(filepath.Join(g.home, "conf.d")) || s.isDir(filepath.Join(g.home, "php.d")))
}

func (s *search) sources(g *group, syntax ini.Options) (sources []*directives.Source) {
	files := slices.Clone(g.files)
	// FPM starts at php-fpm.conf, and a file that is included is not read a second time.
	slices.SortStableFunc(files, func(a, b *candidate) int { return a.readingRank() - b.readingRank() })
	reader := poolReader{search: s, syntax: syntax, done: map[string]bool{}}
	for _, c := range files {
		if c.role != poolFile {
			sources = append(sources, c.source(syntax))
		} else if source := reader.source(c, 0); source != nil {
			sources = append(sources, source)
		}
	}
	return sources
}

func (c *candidate) readingRank() int {
	switch {
	case c.role != poolFile:
		return 0
	case filepath.Base(c.Path) == "php-fpm.conf":
		return 1
	case c.inImage != "", strings.Contains(c.Content, "\n[") || strings.HasPrefix(c.Content, "["):
		return 2
	}
	return 3 // without a section of its own, it is there to be included
}

func (c *candidate) source(syntax ini.Options) *directives.Source {
	layer, dialect := c.role.layer()
	file := c.written
	if file == nil {
		syntax.Template = c.isTemplate()
		file = ini.Parse(c.Content, dialect, syntax)
	}
	return &directives.Source{Path: c.Path, Layer: layer, File: file, Installed: c.inImage}
}

// poolReader follows include= lines.
type poolReader struct {
	*search
	syntax  ini.Options
	done    map[string]bool
	open    []string
	count   int
	overrun bool
}

// maxIncludes bounds the files that one installation includes, as each level can multiply them.
const maxIncludes = 10000

// source gives nil for a file that has been included already, or that includes itself.
func (r *poolReader) source(c *candidate, depth int) *directives.Source {
	id := r.realPath(c.Path)
	if c.written != nil {
		id = c.inImage
	}
	if depth == 0 && r.done[id] || depth > maxIncludeDepth || slices.Contains(r.open, id) {
		return nil
	}
	if depth > 0 && r.count > maxIncludes {
		if !r.overrun {
			r.overrun, r.skipped = true, append(r.skipped, fmt.Errorf("%s and later includes were not read, as there are more than %d: name the pool files", c.Path, maxIncludes))
		}
		return nil
	}
	r.done[id], r.open, r.count = true, append(r.open, id), r.count+1
	source := c.source(r.syntax)
	source.Includes = map[int][]*directives.Source{}
	for i, node := range source.File.Nodes {
		if node.Kind != ini.Entry || node.Name != "include" || node.Verb != "" {
			continue
		}
		pattern, _ := node.Value.Eval(nil)
		for _, file := range r.matches(c, pattern) {
			if included := r.source(file, depth+1); included != nil {
				source.Includes[i] = append(source.Includes[i], included)
			}
		}
	}
	r.open = r.open[:len(r.open)-1]
	return source
}

// matches looks for a pattern's files near the including file, by ever shorter tails of the pattern. A path in a
// repository names a place on the server, so the files of this machine at that path are not what it means.
func (r *poolReader) matches(from *candidate, pattern string) (files []*candidate) {
	parts := strings.Split(strings.Trim(pattern, "/"), "/")
	for start := range parts {
		if start == len(parts)-1 && start > 0 && strings.ContainsAny(parts[start], "*?") {
			break // a bare *.conf would match anything
		}
		for _, base := range []string{from.home(), filepath.Dir(from.Path)} {
			dir := filepath.Join(base, filepath.Join(parts[start:len(parts)-1]...))
			entries, _ := r.list(dir) // a folder that is not there matches nothing
			for _, e := range entries {
				path := filepath.Join(dir, e.name)
				if ok, _ := filepath.Match(parts[len(parts)-1], e.name); !ok || !r.isFile(path) {
					continue
				}
				if content, err := r.read(path); err != nil {
					r.skipped = append(r.skipped, err)
				} else {
					files = append(files, &candidate{File: File{path, content}, role: poolFile})
				}
			}
			if len(files) > 0 {
				return files
			}
		}
	}
	return nil
}
