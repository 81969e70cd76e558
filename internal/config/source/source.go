// Package source is what all sources of configuration have in common: the tree of files that they read, text that
// remembers where each of its bytes stands, and the record of what they found.
package source

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// Source finds the settings that one kind of file holds. It never runs what it reads.
type Source interface {
	Read(tree *Tree, found *Found)
}

// Func makes a Source of a function.
type Func func(tree *Tree, found *Found)

// Read calls the function.
func (f Func) Read(tree *Tree, found *Found) { f(tree, found) }

// Setup is the configuration that one PHP reads, as a source found it.
type Setup struct {
	// Name is the path of the file that describes it, and a stage or service in parentheses if there are several.
	Name string
	// Home is the folder that it belongs to. Web server files and hints nearby are given to it.
	Home string
	// Parts are in the order in which PHP reads them, within each layer.
	Parts []Part
	// Clues are the evidence about the target. Of two that are equally certain the first wins.
	Clues Clues
	// Vars is the environment that PHP finds. What the user gives beats it.
	Vars map[string]string
	// Input is passed on to the rules, after its Target, Assumptions and Sources have been filled in.
	Input directives.Input
}

// Part is one file as PHP or its server would see it.
type Part struct {
	// Source gives the layer, which also decides the syntax, and the installed path. Path and File are filled in.
	Source directives.Source
	Text   Text
	// Conditional is set if the part may not be there at all.
	Conditional bool
	// Template is set if the text is a whole file that still holds template tags.
	Template bool
	// Include, if set, gives the files that an include= line of a pool file names.
	Include func(pattern string) []Part
}

// NewPart gives a part of the given layer.
func NewPart(layer directives.Layer, text Text) Part {
	return Part{Source: directives.Source{Layer: layer}, Text: text}
}

// Clues is evidence about a target. A field has the name of its flag: php, apcu, sapi, env, app, deploy and so on.
type Clues []directives.Assumption

// Infer adds what the input states. An empty value adds nothing.
func (c *Clues) Infer(field, value, evidence string) {
	c.add(field, value, directives.Inferred, evidence)
}

// Guess adds a weak hint. An empty value adds nothing.
func (c *Clues) Guess(field, value, evidence string) {
	c.add(field, value, directives.Guessed, evidence)
}

func (c *Clues) add(field, value string, certainty directives.Certainty, evidence string) {
	if value != "" {
		*c = append(slices.Clip(*c), directives.Assumption{Field: field, Value: value, Certainty: certainty, Evidence: evidence})
	}
}

// Best gives the first of the surest clues to a field, or the zero value.
func (c Clues) Best(field string) directives.Assumption {
	var best directives.Assumption
	for _, clue := range c {
		if clue.Field == field && (best.Value == "" || best.Certainty == directives.Guessed && clue.Certainty != directives.Guessed) {
			best = clue
		}
	}
	return best
}

// Hint is evidence for the loose files around a folder, such as the PHP version of an image that does not copy them.
// Where the nearest hints disagree about a field, none is used.
type Hint struct {
	Folder string
	Clues  Clues
	// Vars are variables that PHP probably finds there.
	Vars map[string]string
}

// Place is a span of a file.
type Place struct {
	File *File
	Span ini.Span
}

// Line gives the line on which the place starts.
func (p Place) Line() int {
	line, _ := p.File.Position(p.Span.Start)
	return line
}

// ForRules gives the place in the form that rules report at.
func (p Place) ForRules() directives.Place {
	return directives.Place{Source: &directives.Source{Path: p.File.Path, File: p.File.index()}, Span: p.Span}
}

// Remark is a sentence about a place.
type Remark struct {
	Place
	Message string
}

// Found collects what the sources find. A source sees what those before it have found.
type Found struct {
	Setups []*Setup
	Hints  []Hint
	// Notes tell the user why a file, or a part of one, could not be followed.
	Notes []Remark
	// Unread holds places that set a cache directive in a way that was not followed, each with the reason.
	Unread []Remark
	// Understood holds text that was followed although it is in no Part, such as a file that the build removes.
	Understood []Text

	taken map[string]bool
}

// Add records a setup. Its lines count as judged, and the files that hold their text are taken.
func (f *Found) Add(setup *Setup) {
	f.Setups = append(f.Setups, setup)
	for _, part := range setup.Parts {
		for _, file := range part.Text.Files() {
			f.Take(file)
		}
	}
}

// Take keeps later sources from reading a file as a configuration of its own.
func (f *Found) Take(file *File) {
	if f.taken == nil {
		f.taken = map[string]bool{}
	}
	f.taken[filepath.Clean(file.Path)] = true
}

// Taken reports whether an earlier source has used the file at a path.
func (f *Found) Taken(path string) bool { return f.taken[filepath.Clean(path)] }

// Hint records evidence for the loose files around a folder.
func (f *Found) Hint(folder string, clues Clues) {
	f.Hints = append(f.Hints, Hint{Folder: folder, Clues: clues})
}

// Note tells the user why something could not be followed, such as bad YAML. Only a file's first note is shown.
func (f *Found) Note(at Place, format string, args ...any) {
	f.Notes = append(f.Notes, Remark{at, fmt.Sprintf(format, args...)})
}

// Skip lists a place as not read. There is no need to call it for a line that names a directive: every such line
// that is neither in a Part nor understood is listed.
func (f *Found) Skip(at Place, reason string) { f.Unread = append(f.Unread, Remark{at, reason}) }

// Understand keeps the lines of a text from being listed as not read.
func (f *Found) Understand(text Text) { f.Understood = append(f.Understood, text) }
