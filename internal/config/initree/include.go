package initree

import (
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// included looks for a pattern's files near the including file, by ever shorter tails of the pattern. A path in a
// repository names a place on the server, so the files of this machine at that path are not what it means.
func (r *reader) included(from *candidate, pattern string) (parts []source.Part) {
	elements := strings.Split(strings.Trim(pattern, "/"), "/")
	last := len(elements) - 1
	home := from.Dir()
	if from.inPoolFolder() {
		home = filepath.Join(home, "..")
	}
	for start := range elements {
		if start == last && start > 0 && strings.ContainsAny(elements[start], "*?") {
			break // a bare *.conf would match anything
		}
		for _, base := range []string{home, from.Dir()} {
			for _, file := range r.glob(filepath.Join(base, filepath.Join(elements[start:last]...)), elements[last]) {
				c := &candidate{File: file, role: poolFile, absolute: r.tree.Absolute(file.Path), isTemplate: templates.HasTags(file.Content)}
				parts = append(parts, r.part(c, ""))
			}
			if len(parts) > 0 {
				return parts
			}
		}
	}
	return nil
}

func (r *reader) glob(dir, pattern string) (files []*source.File) {
	entries, _ := r.tree.List(dir) // a folder that is not there matches nothing
	for _, e := range entries {
		if matches, _ := filepath.Match(pattern, e.Name); !matches {
			continue
		}
		if file := r.tree.File(filepath.Join(dir, e.Name)); file != nil {
			files = append(files, file)
		}
	}
	return files
}
