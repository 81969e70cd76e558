// Package discover asks each source of configuration what it finds under some paths, infers what each installation
// runs on, and tells which places were not read.
package discover

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/envfile"
	"github.com/apctune/apctune/internal/config/mention"
	"github.com/apctune/apctune/internal/config/source"
)

// Options steer a search.
type Options struct {
	// Given is what the user has said about the target. It beats all evidence.
	Given directives.Target
	// Exclude, if set, names files and folders to leave out of a folder's search.
	Exclude func(path string) bool
	// Overlay gives the content to use in place of what a path holds, as for edits that are not saved yet.
	Overlay map[string]string
	// SetAside, if set, is shown the content of each named file. Those that it accepts are not read as configuration.
	SetAside func(content string) bool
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
	// Isolated holds, for each file of an unknown format, the settings of which only name and value are known.
	Isolated []*Installation
	// Unread lists the places that set a cache directive and are not judged, in order.
	Unread []Remark
	// Notes tell why a file could not be followed. There is at most one for each file.
	Notes []Remark
	// Defines holds each config.php that mentions the constants of the YOURLS write buffer.
	Defines []File
	// SetAside holds the files that Options.SetAside accepted.
	SetAside []File
	// Followed is set if some lines were understood, even if none of them reaches an installation.
	Followed bool
	// Skipped tells which files and folders inside the paths could not be read.
	Skipped []error
}

// Find searches folders, and reads named files whatever they are called. No path means the working directory.
func Find(paths []string, options Options) (*Result, error) {
	return find(source.NewTree(options.Overlay), paths, options)
}

// InMemory is Find for a folder that holds the given files, by relative path. It does not touch the disk.
func InMemory(files map[string]string, options Options) (*Result, error) {
	return find(source.MemoryTree(files), nil, options)
}

// search is one run over a tree.
type search struct {
	tree   *source.Tree
	found  *source.Found
	result *Result
	// projects holds the clues to the application in each folder that has been looked at.
	projects map[string]source.Clues
	// names holds each name that some installation sets.
	names map[string]bool
}

func find(tree *source.Tree, paths []string, options Options) (*Result, error) {
	tree.Given = options.Given
	if err := tree.Search(paths, options.Exclude); err != nil {
		return nil, err
	}
	s := &search{tree: tree, found: &source.Found{}, result: &Result{}, projects: map[string]source.Clues{}, names: map[string]bool{}}
	if options.SetAside != nil {
		s.setAside(options.SetAside)
	}
	if err := s.findDefines(); err != nil {
		return nil, err
	}
	for _, next := range sources {
		next.Read(tree, s.found)
	}
	s.resolveAll(s.found.Setups)
	s.coverServerFiles()
	resolved := len(s.found.Setups)
	judgedElsewhere := mention.Read(tree, s.found)
	s.resolveAll(s.found.Setups[resolved:])
	s.result.Unread, s.result.Notes, s.result.Skipped = s.unread(judgedElsewhere), s.notes(), tree.Skipped
	s.result.Followed = s.found.CoversAny()
	return s.result, nil
}

func (s *search) setAside(accepts func(content string) bool) {
	for _, file := range s.tree.Matching(func(path, _ string) bool { return s.tree.Named(path) }) {
		isINI := strings.Contains(file.Name(), ".ini") && source.LooksLikeINI(file.Content)
		if !isINI && accepts(file.Content) {
			s.result.SetAside = append(s.result.SetAside, File{file.Path, file.Content})
			s.tree.Drop(file.Path)
		}
	}
}

func (s *search) resolveAll(setups []*source.Setup) {
	for _, setup := range setups {
		if slices.ContainsFunc(setup.Parts, func(part source.Part) bool { return !part.Source.NoContext }) || len(setup.Parts) == 0 {
			s.result.Installations = append(s.result.Installations, s.resolve(setup))
		} else {
			s.result.Isolated = append(s.result.Isolated, s.resolve(setup))
		}
	}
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
		func(i *Installation) bool { return i.Target.SAPI != directives.Worker },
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

// ReadVariables adds the NAME=VALUE lines of a file such as .env to vars.
func ReadVariables(path string, vars map[string]string) error { return envfile.Read(path, vars) }
