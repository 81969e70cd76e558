// Package discover finds PHP's configuration files, sorts them into installations, and infers what each runs on.
package discover

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

// Options steer a search.
type Options struct {
	// Given is what the user has said about the target. It beats all evidence.
	Given directives.Target
	// Exclude, if set, names files and folders to leave out of a folder's search.
	Exclude func(path string) bool
	// Overlay gives the content to use in place of what a path holds, as for edits that are not saved yet.
	Overlay map[string]string
}

// Installation is one set of files that one PHP reads together.
type Installation struct {
	Name string
	*directives.Config
}

// File is a file with its content.
type File struct{ Path, Content string }

// Result is what a search found.
type Result struct {
	Installations []*Installation
	// Defines holds each config.php that mentions the constants of the YOURLS write buffer.
	Defines []File
	// Skipped tells which files and folders inside the paths could not be read.
	Skipped []error
}

// Find searches folders, and reads named files whatever they are called. No path means the working directory.
func Find(paths []string, options Options) (*Result, error) {
	return find(&tree{overlay: options.Overlay}, paths, options)
}

// InMemory is Find for a folder that holds the given files, by relative path. It does not touch the disk.
func InMemory(files map[string]string, options Options) (*Result, error) {
	return find(&tree{overlay: files, memoryOnly: true}, nil, options)
}

func find(t *tree, paths []string, options Options) (*Result, error) {
	if len(paths) == 0 {
		paths = []string{"."}
	}
	s := search{tree: t, options: options, seen: map[string]bool{}}
	for _, path := range paths {
		if err := s.addPath(path); err != nil {
			return nil, err
		}
	}
	result := &Result{Defines: s.defines}
	for _, g := range s.groups() {
		result.Installations = append(result.Installations, s.resolve(g))
	}
	result.Skipped = s.skipped
	return result, nil
}

// One finds the installation that serves the web. It fails where the paths hold none, or several that are as likely.
func One(paths []string, options Options) (*Installation, error) {
	result, err := Find(paths, options)
	if err != nil {
		return nil, err
	}
	found := slices.Clone(result.Installations)
	if len(found) == 0 {
		return nil, NothingIn(paths)
	}
	for _, prefer := range []func(*Installation) bool{
		func(i *Installation) bool { return i.Target.Env != directives.Development },
		func(i *Installation) bool { return i.Target.SAPI != directives.CLI },
		func(i *Installation) bool { return !i.Fragment },
		func(i *Installation) bool { return i.Target.SAPI == directives.FPM },
	} {
		if slices.ContainsFunc(found, prefer) {
			found = slices.DeleteFunc(found, func(i *Installation) bool { return !prefer(i) })
		}
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("found %d installations, such as %s and %s: name the files or the folder of one", len(found), found[0].Name, found[1].Name)
	}
	return found[0], nil
}

// NothingIn is the error for paths in which a search found no installation.
func NothingIn(paths []string) error {
	return fmt.Errorf("no PHP configuration in %s: name a php.ini, a pool file, a Dockerfile that writes ini lines, or a folder that holds one", cmp.Or(strings.Join(paths, ", "), "the working directory"))
}

// Assumed lists what was not given, such as "php 8.2 (inferred: the path)".
func (i *Installation) Assumed() []string {
	var lines []string
	for _, a := range i.Assumptions {
		if a.Certainty != directives.Given {
			lines = append(lines, fmt.Sprintf("%s %s (%s)", a.Field, a.Value, strings.TrimSuffix(string(a.Certainty)+": "+a.Evidence, ": ")))
		}
	}
	return lines
}
