// Package source is what all sources of configuration have in common: the tree of files that they read, text that
// remembers where each of its bytes stands, and the record of what they found.
package source

import (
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
	// Loose is set if nothing says what runs the files, so that hints nearby apply.
	Loose bool
	// Preset is set if the host is known to bring cache settings of its own, with values that are not known.
	Preset bool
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
	// Template is set if the text may still hold template tags, or markers such as $NAME.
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

// Defines gives the part for options such as "name=value" that follow -d on PHP's command line. PHP puts quotes around
// a value that does not start with a letter, a digit or a quote, and gives 1 to a name alone.
func Defines(options []Text) Part {
	lines := make([]Text, len(options))
	for i, option := range options {
		name, value, hasValue := option.Cut("=")
		switch {
		case !hasValue:
			value = StandIn("1", name.Place())
		case value.Len() > 0 && value.Known() && !bareDefine().MatchString(value.String()):
			value = Join(Literal(`"`), value, Literal(`"`))
		}
		lines[i] = Setting(name, value)
	}
	return NewPart(directives.LayerDefine, Join(lines...))
}

var bareDefine = Pattern(`^[A-Za-z0-9"']`)
