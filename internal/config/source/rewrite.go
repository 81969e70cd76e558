package source

import (
	"slices"
	"strings"
)

// Builder collects a text piece by piece. Its zero value is empty.
type Builder struct {
	pieces []Text
	length int
}

// Add appends a text.
func (b *Builder) Add(t Text) {
	if t.Len() > 0 {
		b.pieces = append(b.pieces, t)
		b.length += t.Len()
	}
}

// AddLiteral appends text that no file holds.
func (b *Builder) AddLiteral(text string) { b.Add(Literal(text)) }

// Len gives the length so far.
func (b *Builder) Len() int { return b.length }

// Text gives what has been added.
func (b *Builder) Text() Text { return JoinWith(b.pieces, "") }

// JoinWith is strings.Join.
func JoinWith(texts []Text, separator string) Text {
	if len(texts) == 1 {
		return texts[0]
	}
	pieces := make([]Text, 0, 2*len(texts))
	for i, t := range texts {
		if i > 0 && separator != "" {
			pieces = append(pieces, Literal(separator))
		}
		pieces = append(pieces, t)
	}
	return Join(pieces...)
}

// Strings gives the texts without their origins.
func Strings(texts []Text) []string {
	plain := make([]string, len(texts))
	for i, t := range texts {
		plain[i] = t.text
	}
	return plain
}

// Certain reports whether no part of the text is Unknown or Conditional.
func (t Text) Certain() bool { return t.Known() && !t.isConditional() }

// InDoubt reports whether any part of the text is Conditional.
func (t Text) InDoubt() bool { return t.isConditional() }

// Adopted makes a place answer for the parts that no file holds, as when sed uncomments a line of a stock file.
func (t Text) Adopted(place Place) Text {
	t.runs = slices.Clone(t.runs)
	for i := range t.runs {
		if t.runs[i].from.File == nil {
			t.runs[i].from = place
		}
	}
	return t
}

// TrimLeft is strings.TrimLeft.
func (t Text) TrimLeft(set string) Text {
	return t.From(len(t.text) - len(strings.TrimLeft(t.text, set)))
}

// TrimRight is strings.TrimRight.
func (t Text) TrimRight(set string) Text { return t.Slice(0, len(strings.TrimRight(t.text, set))) }

// HasPrefix is strings.HasPrefix.
func (t Text) HasPrefix(prefix string) bool { return strings.HasPrefix(t.text, prefix) }

// Terminated gives the text with a line end after its last line.
func (t Text) Terminated() Text {
	if t.text == "" || strings.HasSuffix(t.text, "\n") {
		return t
	}
	return Join(t, Literal("\n"))
}

// Unescaped replaces backslash sequences. replace is given the byte after a backslash; it gives what the two bytes
// become, or false to keep both.
func (t Text) Unescaped(replace func(c byte) (string, bool)) Text {
	if !strings.Contains(t.text, `\`) {
		return t
	}
	var b Builder
	done := 0
	for at := 0; at+1 < len(t.text); at++ {
		if t.text[at] != '\\' {
			continue
		}
		at++
		if with, ok := replace(t.text[at]); ok {
			b.Add(t.Slice(done, at-1))
			done = at
			if with != t.text[at:at+1] {
				b.AddLiteral(with)
				done++
			}
		}
	}
	b.Add(t.From(done))
	return b.Text()
}

// Aligned finds value in the text from an offset on, where a parser has dropped bytes such as quotes, backslashes or
// indentation from it, and gives it with the history of the bytes that it was made from.
func (t Text) Aligned(offset int, value string) Text {
	offset = min(offset, len(t.text))
	var b Builder
	for value != "" {
		skip := strings.IndexByte(t.text[offset:min(offset+maxDropped, len(t.text))], value[0])
		if skip < 0 {
			b.Add(StandIn(value[:1], t.Slice(offset, min(offset+1, len(t.text))).Place()))
			value = value[1:]
			continue
		}
		offset += skip
		same := 0
		for same < len(value) && offset+same < len(t.text) && value[same] == t.text[offset+same] {
			same++
		}
		b.Add(t.Slice(offset, offset+same))
		offset, value = offset+same, value[same:]
	}
	return b.Text()
}

// maxDropped is the longest stretch that Aligned steps over, which is more than any real indentation.
const maxDropped = 80

// Either gives the lines of a file that is either a or b. Lines that only one of them has are marked Conditional.
func Either(a, b Text) Text {
	if a.text == b.text {
		return a
	}
	left, right := slices.Collect(a.Terminated().Lines()), slices.Collect(b.Terminated().Lines())
	waiting := map[string]int{}
	for _, line := range right {
		waiting[line.text]++
	}
	var out Builder
	for _, line := range left {
		if waiting[line.text] == 0 {
			out.Add(line.Conditional())
			continue
		}
		for ; right[0].text != line.text; right = right[1:] {
			out.Add(right[0].Conditional())
			waiting[right[0].text]--
		}
		if right[0].InDoubt() {
			line = right[0]
		}
		out.Add(line)
		waiting[line.text]--
		right = right[1:]
	}
	out.Add(Join(right...).Conditional())
	return out.Text()
}

// Pieces gives the number of stretches with an origin of their own, which is what the text costs beyond its bytes.
func (t Text) Pieces() int { return len(t.runs) }
