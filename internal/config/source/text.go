package source

import (
	"iter"
	"slices"
	"sort"
	"strings"
)

// Text is a string that remembers where each of its bytes comes from. It never changes, and the zero value is empty.
type Text struct {
	text string
	runs []run
}

// run is a stretch of a text with one origin. It ends where the next one starts.
type run struct {
	start       int
	from        Place // without a file for a Literal
	kind        kind
	conditional bool
}

type kind uint8

const (
	inPlace  kind = iota // the file has these very bytes
	readOnly             // so too, but a fix must not change them
	standIn              // they are what the span means, such as the value of an escape
	unknown              // they stand for something that is not known
)

func newText(text string, from Place, k kind) Text {
	if text == "" {
		return Text{}
	}
	return Text{text, []run{{from: from, kind: k}}}
}

// Literal gives text that no file holds, such as the line end after echo.
func Literal(text string) Text { return newText(text, Place{}, standIn) }

// StandIn gives known text that takes the place of a span, such as a line that a command writes by itself.
func StandIn(text string, at Place) Text { return newText(text, at, standIn) }

// Unknown gives text that stands for a value that is not known. Its spelling is that of the original.
func Unknown(original Text) Text {
	spelling := strings.NewReplacer("\n", " ", "\r", " ").Replace(original.text)
	if spelling == "" {
		spelling = "?"
	}
	return newText(spelling, original.Place(), unknown)
}

// Setting gives the ini line "name=value".
func Setting(name, value Text) Text { return Join(name, Literal("="), value, Literal("\n")) }

// Join puts texts together. For many pieces, collect them and call it once.
func Join(texts ...Text) Text {
	var out strings.Builder
	var runs []run
	for _, t := range texts {
		if t.text == "" {
			continue
		}
		for _, r := range t.runs {
			r.start += out.Len()
			if last := len(runs) - 1; last >= 0 && runs[last].continuesIn(r) {
				runs[last].from.Span.End = r.from.Span.End
			} else {
				runs = append(runs, r)
			}
		}
		out.WriteString(t.text)
	}
	return Text{out.String(), runs}
}

func (r run) continuesIn(next run) bool {
	return r.kind <= readOnly && r.kind == next.kind && r.conditional == next.conditional &&
		r.from.File == next.from.File && r.from.Span.End == next.from.Span.Start
}

// String gives the text itself.
func (t Text) String() string { return t.text }

// Len gives the length in bytes.
func (t Text) Len() int { return len(t.text) }

// Slice gives the bytes from start up to end.
func (t Text) Slice(start, end int) Text {
	out := Text{text: t.text[start:end]}
	if start == end {
		return out
	}
	first := sort.Search(len(t.runs), func(i int) bool { return t.runs[i].start > start }) - 1
	for i := first; i < len(t.runs) && t.runs[i].start < end; i++ {
		r := t.runs[i]
		if r.kind <= readOnly {
			r.from.Span.Start += max(start-r.start, 0)
			r.from.Span.End -= max(t.runEnd(i)-end, 0)
		}
		r.start = max(r.start-start, 0)
		out.runs = append(out.runs, r)
	}
	return out
}

// From gives the bytes from start on.
func (t Text) From(start int) Text { return t.Slice(start, t.Len()) }

func (t Text) runEnd(i int) int {
	if i+1 < len(t.runs) {
		return t.runs[i+1].start
	}
	return len(t.text)
}

// Trim takes off any of the given characters at both ends.
func (t Text) Trim(characters string) Text {
	start := len(t.text) - len(strings.TrimLeft(t.text, characters))
	return t.Slice(start, start+len(strings.TrimRight(t.text[start:], characters)))
}

// TrimSpace takes off blanks and line ends at both ends.
func (t Text) TrimSpace() Text { return t.Trim(" \t\r\n") }

// Cut is strings.Cut.
func (t Text) Cut(separator string) (before, after Text, found bool) {
	at := strings.Index(t.text, separator)
	if at < 0 {
		return t, Text{}, false
	}
	return t.Slice(0, at), t.From(at + len(separator)), true
}

// Lines gives each line with its line feed.
func (t Text) Lines() iter.Seq[Text] {
	return func(yield func(Text) bool) {
		at := 0
		for line := range strings.Lines(t.text) {
			if !yield(t.Slice(at, at+len(line))) {
				return
			}
			at += len(line)
		}
	}
}

// Known reports whether no part of the text is Unknown.
func (t Text) Known() bool {
	return !slices.ContainsFunc(t.runs, func(r run) bool { return r.kind == unknown })
}

// ReadOnly gives the same text, which --fix will leave alone.
func (t Text) ReadOnly() Text {
	t.runs = slices.Clone(t.runs)
	for i := range t.runs {
		t.runs[i].kind = max(t.runs[i].kind, readOnly)
	}
	return t
}

// AsNumber is for a bare word of a language with number literals. If it is a number, it drops the underscores of
// 12_000, and keeps --fix from adding a unit, which that language would not accept.
func (t Text) AsNumber() Text {
	switch {
	case t.text == "" || t.text[0] == '_' || strings.Trim(t.text, "0123456789_") != "":
		return t
	case strings.Contains(t.text, "_"):
		return StandIn(strings.ReplaceAll(t.text, "_", ""), t.Place())
	}
	return t.ReadOnly()
}

// Conditional gives the same text, marked as perhaps not being there.
func (t Text) Conditional() Text {
	t.runs = slices.Clone(t.runs)
	for i := range t.runs {
		t.runs[i].conditional = true
	}
	return t
}
