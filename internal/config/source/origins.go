package source

import (
	"iter"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
)

// Places gives the spans that the text comes from, in its own order.
func (t Text) Places() iter.Seq[Place] {
	return func(yield func(Place) bool) {
		for _, r := range t.runs {
			if r.from.File != nil && !yield(r.from) {
				return
			}
		}
	}
}

// Place gives the span at which the text starts, extended for as long as the text goes on forwards on the same line
// of that file. Its File is nil if no file holds any of the text.
func (t Text) Place() Place {
	var whole Place
	for place := range t.Places() {
		if whole.File == nil {
			whole = place
			continue
		}
		follows := place.File == whole.File && place.Span.Start >= whole.Span.End
		if follows && !strings.Contains(whole.File.Content[whole.Span.End:place.Span.Start], "\n") {
			whole.Span.End = place.Span.End
		}
	}
	return whole
}

// Files lists the files that the text comes from.
func (t Text) Files() []*File {
	var files []*File
	for place := range t.Places() {
		if !slices.Contains(files, place.File) {
			files = append(files, place.File)
		}
	}
	return files
}

// WholeFile gives the file of which the text is the unchanged content, or nil.
func (t Text) WholeFile() *File {
	if len(t.runs) == 1 && t.runs[0].kind == inPlace && !t.runs[0].conditional && len(t.text) == len(t.runs[0].from.File.Content) {
		return t.runs[0].from.File
	}
	return nil
}

// Masked gives the text with an x for each unknown byte, so that a parser of another language can read past it.
func (t Text) Masked() Text {
	masked := []byte(t.text)
	for _, gap := range t.gaps() {
		copy(masked[gap.Start:], strings.Repeat("x", gap.End-gap.Start))
	}
	return Text{string(masked), t.runs}
}

// IsOnlyUnknown reports whether the text is a single unknown part.
func (t Text) IsOnlyUnknown() bool { return len(t.runs) == 1 && t.runs[0].kind == unknown }

func (t Text) gaps() []ini.Span {
	var gaps []ini.Span
	for i, r := range t.runs {
		if r.kind == unknown {
			gaps = append(gaps, ini.Span{Start: r.start, End: t.runEnd(i)})
		}
	}
	return gaps
}

func (t Text) isEditable() bool { return len(t.runs) == 1 && t.runs[0].kind == inPlace }

func (t Text) isConditional() bool {
	return slices.ContainsFunc(t.runs, func(r run) bool { return r.conditional })
}
