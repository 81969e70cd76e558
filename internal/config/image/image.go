// Package image finds the settings of containers and of servers that scripts set up. It acts out Dockerfiles, Compose
// services and shell scripts on a file system in memory, and then reads that as PHP would.
package image

import (
	"path/filepath"

	"github.com/apctune/apctune/internal/config/compose"
	"github.com/apctune/apctune/internal/config/dockerfile"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// reader is one pass over a tree.
type reader struct {
	tree  *source.Tree
	found *source.Found
	files *projectFiles
	// builtByCompose holds the stages that a service builds, and that need not be judged without it.
	builtByCompose map[stageKey]bool
	builds         map[string]*build
	// ran holds the scripts that an image or another script runs.
	ran map[*source.File]bool
	// judged holds the places of the settings that are in a setup, and added a summary of each setup.
	judged map[lineKey]bool
	added  map[string]bool
	// leftovers holds what was written on the way, to be judged last if no setup has it.
	leftovers []leftover

	extensionNamed map[extensionKey]bool
}

type stageKey struct {
	file  *source.File
	index int
}

// Read is the source for Compose files, Dockerfiles and shell scripts.
func Read(tree *source.Tree, found *source.Found) {
	r := &reader{
		tree: tree, found: found, files: newProjectFiles(tree), builtByCompose: map[stageKey]bool{},
		builds: map[string]*build{}, ran: map[*source.File]bool{}, judged: map[lineKey]bool{}, added: map[string]bool{},
		extensionNamed: map[extensionKey]bool{},
	}
	var composeFiles, dockerfiles, scripts []*source.File
	for _, file := range tree.Matching(r.mayConcern) {
		isYAML := filepath.Ext(file.Name()) == ".yml" || filepath.Ext(file.Name()) == ".yaml"
		switch {
		case compose.IsName(file.Name()), isYAML && compose.LooksLike(file.Content):
			composeFiles = append(composeFiles, file)
		case isScript(file):
			scripts = append(scripts, file)
		case dockerfile.IsName(file.Name()), dockerfile.LooksLike(file.Content):
			dockerfiles = append(dockerfiles, file)
		}
	}
	services := &compose.Reader{Tree: tree, Found: found}
	for _, file := range composeFiles {
		if !isTemplate(file) {
			r.readCompose(services, file)
		}
	}
	for _, file := range dockerfiles {
		r.readDockerfile(file)
	}
	r.readScripts(scripts)
	r.addLeftovers()
}

func (r *reader) mayConcern(path, name string) bool {
	byName := dockerfile.IsName(name) || compose.IsName(name)
	byContent := r.tree.Named(path) || r.tree.Mentions(path) && filepath.Ext(name) != ".php" && filepath.Ext(name) != ".ini"
	return (byName || byContent) && !r.found.Taken(path) && !r.tree.IsTestOrProse(path)
}

var templateLine = source.Pattern(`(?m)^\s*(\{[{%#]|<%)`)

// isTemplate reports whether a file is rendered before it is used, so that its syntax need not be right as it stands.
func isTemplate(file *source.File) bool {
	return templates.IsTemplate(file.Path) || templates.HasTags(file.Content) && templateLine().MatchString(file.Content)
}

// textOf gives a Dockerfile or script as Docker or the shell would get it.
func textOf(file *source.File) source.Text {
	if isTemplate(file) {
		return templates.Render(file.Text(), nil)
	}
	return file.Text()
}

// report passes on what stopped a machine.
func (r *reader) report(log shell.Log, otherwise source.Place) {
	for _, problem := range log.Problems {
		if problem.File == nil {
			problem.Place = otherwise
		}
		// A problem in a helper script without settings is of no use to the reader: lines that it hides are listed anyway.
		matters := problem.File == otherwise.File || !isScript(problem.File) || r.tree.Mentions(problem.File.Path)
		if matters && !isTemplate(problem.File) {
			r.found.Note(problem.Place, "%s", problem.Message)
		}
	}
}
