package discover

import (
	"cmp"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/source"
)

// Remark is a sentence about a place.
type Remark struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	// Source is the text of the line. It stays out of JSON, because the line may hold a secret.
	Source string `json:"-"`
}

type fileLine struct {
	file string
	line int
}

func remarkAt(at directives.Place, message string) Remark {
	line, column := at.Position()
	return Remark{File: at.Source.Path, Line: line, Column: column, Message: message, Source: at.Source.File.Line(line)}
}

// coverServerFiles records the lines of pools and web servers that turned out to be about PHP.
func (s *search) coverServerFiles() {
	cover := func(at directives.Place) {
		if source.Dialect(at.Source.Layer) == ini.PHP {
			return
		}
		if file := s.tree.File(at.Source.Path); file != nil && at.Span.End <= len(file.Content) {
			s.found.Understand(file.Slice(at.Span.Start, at.Span.End))
		}
	}
	for _, installation := range s.result.Installations {
		for _, a := range installation.Assignments {
			cover(a.NamePlace())
		}
		for _, fault := range installation.Faults {
			cover(fault.Place)
		}
	}
}

// unread adds to what the sources listed each line whose value is known in no installation.
func (s *search) unread(judgedElsewhere []source.Place) []Remark {
	var remarks []Remark
	for _, r := range s.found.Unread {
		if r.File != nil {
			remarks = append(remarks, remarkAt(r.ForRules(), r.Message))
		}
	}
	var unknown []*directives.Assignment
	all := slices.Concat(s.result.Installations, s.result.Isolated)
	for _, installation := range all {
		for _, a := range installation.Assignments {
			if directives.IsCacheName(a.Name) && !a.Source.Stock && !HasValue(a) {
				unknown = append(unknown, a)
			}
		}
	}
	if len(unknown) > 0 {
		judged := linesWithValues(all)
		for _, at := range judgedElsewhere {
			judged[fileLine{at.File.Path, at.Line()}] = true
		}
		for _, a := range unknown {
			if !judged[fileLine{a.Source.Path, a.NamePlace().Line()}] {
				remarks = append(remarks, remarkAt(a.NamePlace(), whyUnknown(a)))
			}
		}
	}
	slices.SortStableFunc(remarks, compareRemarks)
	return slices.CompactFunc(remarks, func(a, b Remark) bool { return compareRemarks(a, b) == 0 })
}

// HasValue reports whether a line's value is known, be it only as the default of a variable, or does not matter.
func HasValue(a *directives.Assignment) bool {
	return !a.Unknown || a.Raw != "" && !a.Node.Value.Placeholder && len(a.Node.Value.Variables()) > 0 && a.Reading != directives.Reading{} || a.Directive == nil
}

func linesWithValues(installations []*Installation) map[fileLine]bool {
	lines := map[fileLine]bool{}
	for _, installation := range installations {
		for _, a := range installation.Assignments {
			if directives.IsCacheName(a.Name) && HasValue(a) {
				lines[fileLine{a.Source.Path, a.NamePlace().Line()}] = true
			}
		}
	}
	return lines
}

func whyUnknown(a *directives.Assignment) string {
	if len(a.Unresolved) > 0 && !a.Node.Value.Placeholder {
		return a.Name + ": no file here sets " + a.Unresolved[0] + "; give it with --var"
	}
	return a.Name + ": a template or script fills its value in"
}

func compareRemarks(a, b Remark) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

func (s *search) notes() []Remark {
	var notes []Remark
	for _, note := range s.found.Notes {
		if note.File != nil {
			notes = append(notes, remarkAt(note.ForRules(), note.Message))
		}
	}
	slices.SortStableFunc(notes, func(a, b Remark) int { return cmp.Compare(a.File, b.File) })
	return slices.CompactFunc(notes, func(a, b Remark) bool { return a.File == b.File })
}
