package workbench

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
)

// Setting is one of the target's directives, as a draft has it.
type Setting struct {
	directives.Directive
	Raw     string   // the string that PHP stores
	Written string   // the value as it stands in its file
	Taken   string   // the value in force, in words
	Doubt   string   // why that is not what the line seems to say
	Place   string   // the line that won; empty for a default
	Others  []string // each other line that sets it, and what becomes of that
	Staged  bool
}

// view is what the draft's Values come from.
func (d *Draft) view() *directives.View { return verdict.ViewOf(d.Installation.Config) }

// settings lists first the directives that the saved files set, so that the order holds while changes are staged.
func (d *Draft) settings() []Setting {
	saved := d.saved()
	var set, rest []Setting
	for _, directive := range directives.For(d.Values.Target()) {
		s := d.describe(directive)
		before := saved.describe(directive)
		s.Staged = s.Written != before.Written || (s.Place == "") != (before.Place == "")
		if before.Place != "" {
			set = append(set, s)
		} else {
			rest = append(rest, s)
		}
	}
	return slices.Concat(set, rest)
}

func (d *Draft) describe(directive directives.Directive) Setting {
	reading, winner := d.Values.Reading(directive.Name), d.view().Winner(directive.Name)
	s := Setting{Directive: directive, Raw: reading.Text, Taken: directive.Describe(reading)}
	if !reading.Harmless {
		s.Doubt = reading.Why
	}
	for _, a := range d.Installation.Named(directive.Name) {
		place := fmt.Sprintf("%s:%d", a.Source.Path, a.NamePlace().Line())
		if a != winner {
			s.Others = append(s.Others, place+": "+d.Installation.Outcome(a))
			continue
		}
		s.Raw, s.Written, s.Place = a.Raw, a.ValuePlace().Text(), place
		if a.Unknown {
			s.Taken, s.Doubt = "unknown", "the value depends on a variable or a template: give it with --var"
		}
	}
	return s
}

// Lifetime gives the versions that have the directive, and those for which it is as described, if they are fewer.
func (s Setting) Lifetime() string {
	ranges := slices.DeleteFunc(directives.History(s.Name), func(d directives.Directive) bool { return d.Family != s.Family })
	whole := ranges[len(ranges)-1]
	whole.Since = ranges[0].Since
	text := s.Family.Product() + " " + whole.Versions()
	if len(ranges) > 1 {
		text += "; as described here " + s.Versions()
	}
	return text
}

// Check is what PHP would make of a value.
type Check struct {
	Sound    bool
	Words    string
	Intended string // the sound way to write it, if that is certain
}

// Check reads a value as PHP would.
func (d *Draft) Check(s Setting, value string) Check {
	reading := s.Read(value, d.Values.Target())
	if reading.Flaw == "" {
		return Check{Sound: true, Words: "taken as " + s.Describe(reading)}
	}
	return Check{Words: reading.Why, Intended: reading.Intended}
}
