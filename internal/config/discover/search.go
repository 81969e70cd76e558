package discover

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
)

// maxDepth bounds the folders within folders that are searched.
const maxDepth = 40

// search collects the configuration files under some paths.
type search struct {
	*tree
	options Options
	seen    map[string]bool
	files   []*candidate
	defines []File
	skipped []error
}

// candidate is a configuration file that has been found.
type candidate struct {
	File
	role role
	// top is the folder at which the search for it began.
	top string
	// label is the part of its path that says something about it: not the folders above a repository.
	label   string
	variant variant
	named   bool      // by the user
	inImage string    // where a Dockerfile puts it
	written *ini.File // if the Dockerfile itself holds its lines
}

func (s *search) addPath(path string) error {
	path = filepath.Clean(path)
	if s.isDir(path) {
		return s.walk(path, path, 0)
	}
	content, err := s.read(path)
	if err != nil {
		return err
	}
	if isBinary(content) {
		return fmt.Errorf("%s is not a text file: name a php.ini, a pool or server file, a Dockerfile or a folder", path)
	}
	return s.add(File{path, content}, roleOfNamed(path, content), filepath.Dir(path), true)
}

func (s *search) add(file File, r role, top string, named bool) error {
	switch {
	case r == unrelated || s.seen[file.Path]:
	case r == phpConfig:
		if err := checkRunnable(file); err != nil {
			return err
		}
		s.defines = append(s.defines, file)
	default:
		label := s.label(file.Path, top)
		s.files = append(s.files, &candidate{File: file, role: r, top: top, label: label, variant: variantOf(label), named: named})
	}
	s.seen[file.Path] = true
	return nil
}

// label keeps all of a system path such as /etc/php/8.2/fpm, and of any other only what lies in or near the search.
func (s *search) label(path, top string) string {
	if absolute, err := filepath.Abs(path); err == nil && !s.memoryOnly {
		absolute = filepath.ToSlash(absolute)
		if at := strings.LastIndex(absolute, "/etc/"); at >= 0 {
			return absolute[at:]
		}
	}
	if filepath.IsAbs(path) {
		if isDropInFolder(top) || isPoolFolder(top) {
			top = filepath.Dir(top)
		}
		path = strings.TrimPrefix(path, filepath.Dir(top))
	}
	return filepath.ToSlash(path)
}

func (s *search) walk(dir, top string, depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("%s is more than %d folders deep: name it to have it searched", dir, maxDepth)
	}
	entries, err := s.list(dir)
	if err != nil {
		return err
	}
	for _, e := range entries {
		path := filepath.Join(dir, e.name)
		var err error
		switch {
		case s.options.Exclude != nil && s.options.Exclude(path):
		case e.isDir && !isForeign(e.name, entries):
			err = s.walk(path, top, depth+1)
		case e.isLink && (isDropInFolder(path) || isPoolFolder(path)) && s.isDir(path) && !isDropInFolder(dir) && !isPoolFolder(dir):
			err = s.walk(path, top, maxDepth) // other links to folders are not followed, so none can loop
		case !e.isDir && mayBeConfiguration(path) && s.isFile(path):
			var content string
			if content, err = s.read(path); err == nil {
				err = s.add(File{path, content}, roleOfFound(path, content), top, false)
			}
		}
		if err != nil {
			s.skipped = append(s.skipped, err)
		}
	}
	return nil
}

// isForeign reports whether a folder holds other people's files, or files that count only through links to them.
func isForeign(name string, siblings []entry) bool {
	has := func(names ...string) bool {
		return slices.ContainsFunc(siblings, func(e entry) bool { return slices.Contains(names, e.name) })
	}
	switch name {
	case "vendor", "node_modules", "bower_components", "third_party", "3rdparty", "testdata", ".git", ".hg", ".svn", ".idea", ".venv", ".terraform", ".cache":
		return true
	case "mods-available":
		return has("fpm", "cli", "apache2", "cgi", "mods-enabled")
	case "sites-available", "conf-available":
		return has(strings.Replace(name, "available", "enabled", 1))
	}
	return false
}
