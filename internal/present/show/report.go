// Package show arranges resolved configurations, the catalogue of directives and the rules as the results of the
// commands show, directives, rules and explain.
package show

import (
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/words"
)

// Report is the result of the show command. Each entry of its lists names its installation.
type Report struct {
	Installations []Installation `json:"installations"`
	// Settings are the global ones, and Overrides those of pools, sections, server blocks and folders.
	Settings  []Setting `json:"settings"`
	Overrides []Setting `json:"overrides"`
	// Unplaced are the settings of which only name and value are known, and not whether PHP gets them.
	Unplaced     []Setting `json:"unplaced"`
	NoEffect     []Line    `json:"no_effect"`
	SyntaxErrors []Line    `json:"syntax_errors"`
	// OtherFaults are those that PHP does not report as syntax errors.
	OtherFaults []Line `json:"other_faults"`
}

// Installation says what was read together, and for which target.
type Installation struct {
	Name     string                  `json:"name"`
	Target   []directives.Assumption `json:"target"`
	Files    []string                `json:"files"`
	Fragment bool                    `json:"fragment"`

	Assumed []string `json:"-"` // the parts of the target that were not given, in words
}

// Setting is a value in force and its origin.
type Setting struct {
	Installation string           `json:"installation"`
	Layer        directives.Layer `json:"layer,omitempty"`
	Context      string           `json:"context,omitempty"`
	Name         string           `json:"name"`
	Written      string           `json:"written"`
	Raw          *string          `json:"raw"`       // nil for a default or an array
	Effective    *string          `json:"effective"` // nil if the value or the name is not known
	Meaning      string           `json:"in_words"`
	File         string           `json:"file"`
	Line         int              `json:"line"`
	Unresolved   []string         `json:"unresolved"`
}

// Line is a remark on one line of a file.
type Line struct {
	Installation string `json:"installation"`
	Name         string `json:"name,omitempty"`
	File         string `json:"file"`
	Line         int    `json:"line"`
	Message      string `json:"message"`
}

// New describes installations, with or without the settings that they leave at their defaults.
func New(installations []*discover.Installation, withDefaults bool) *Report {
	r := &Report{Settings: []Setting{}, Overrides: []Setting{}, Unplaced: []Setting{}, NoEffect: []Line{}, SyntaxErrors: []Line{}, OtherFaults: []Line{}}
	for _, in := range installations {
		summary := Installation{Name: in.Name, Target: in.Assumptions, Fragment: in.Fragment, Assumed: in.Assumed()}
		for _, source := range in.Files() {
			if !slices.Contains(summary.Files, source.Path) {
				summary.Files = append(summary.Files, source.Path)
			}
		}
		r.Installations = append(r.Installations, summary)
		names := in.Global.Own()
		if withDefaults {
			for _, d := range directives.For(in.Target) {
				names = append(names, d.Name)
			}
			slices.Sort(names)
		}
		r.Settings = append(r.Settings, settings(in, in.Global, slices.Compact(names))...)
		for _, view := range in.Views {
			r.Overrides = append(r.Overrides, settings(in, view, view.Own())...)
		}
		r.Unplaced = append(r.Unplaced, unplaced(in)...)
		r.addRemarks(in)
	}
	return r
}

func settings(in *discover.Installation, view *directives.View, names []string) (list []Setting) {
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return !directives.IsCacheName(name) }) {
		s := Setting{Installation: in.Name, Context: view.Name, Name: name, Meaning: "nothing", Unresolved: []string{}}
		a := view.Winner(name)
		if d, ok := directives.Lookup(name, in.Target); ok && (a == nil || !a.Unknown) {
			reading := view.Values.Reading(name)
			effective := reading.Text
			if d.Parser == directives.ParseBool || d.Unit != "" && d.Unit != directives.Mask && reading.Flaw != "" {
				effective = d.Spell(reading.Int)
			}
			s.Effective, s.Meaning = &effective, d.Describe(reading)
		} else if ok {
			s.Meaning = "unknown"
		}
		if a != nil {
			s.Layer, s.File, s.Line = a.Layer, a.Source.Path, a.NamePlace().Line()
			s.Written, s.Unresolved = a.ValuePlace().Text(), words.List(a.Unresolved)
			if !a.Array {
				s.Raw = &a.Raw
			}
		}
		list = append(list, s)
	}
	return list
}

func unplaced(in *discover.Installation) (list []Setting) {
	for _, a := range in.Assignments {
		if !a.Source.NoContext || a.Fate != directives.Won || a.Directive == nil {
			continue
		}
		s := Setting{
			Installation: in.Name, Name: a.Name, Written: a.ValuePlace().Text(), Raw: &a.Raw, Meaning: "unknown",
			File: a.Source.Path, Line: a.NamePlace().Line(), Unresolved: words.List(a.Unresolved),
		}
		if !a.Unknown {
			s.Meaning = a.Directive.Describe(a.Reading)
		}
		list = append(list, s)
	}
	return list
}

func (r *Report) addRemarks(in *discover.Installation) {
	for _, a := range in.Assignments {
		if a.Fate != directives.Won && directives.IsCacheName(a.Name) && !a.Source.Stock {
			r.NoEffect = append(r.NoEffect, Line{in.Name, a.Name, a.Source.Path, a.NamePlace().Line(), in.Outcome(a)})
		}
	}
	for _, fault := range in.Faults {
		line := Line{in.Name, fault.Name, fault.Source.Path, fault.Line(), fault.Message + ": " + fault.Advice}
		if fault.Kind == ini.SyntaxError || fault.Kind == ini.Refused {
			r.SyntaxErrors = append(r.SyntaxErrors, line)
		} else {
			r.OtherFaults = append(r.OtherFaults, line)
		}
	}
}
