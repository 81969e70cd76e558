package ini

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// ParseWithGaps is Parse for text of which some spans are not known yet. A value that touches a gap is a
// placeholder. The gaps must be in order and must not overlap.
func ParseWithGaps(source string, gaps []Span, dialect Dialect, options Options) *File {
	if len(gaps) == 0 {
		return Parse(source, dialect, options)
	}
	masked := []byte(source)
	for _, gap := range gaps {
		for at := gap.Start; at < gap.End; at++ {
			masked[at] = 'x'
		}
	}
	return parseText(&text{source: source, masked: string(masked), template: options.Template, placeholders: gaps}, dialect, options)
}

// Embed gives a file that has the same source as f, and these settings. It is for a file of another language, such
// as YAML, whose settings the caller has found. Their spans must lie in that source.
func (f *File) Embed(nodes []Node, faults []Fault) *File {
	starts := f.lineStarts
	if starts == nil {
		starts = lineStarts(f.Source)
	}
	return &File{
		Source: f.Source, Dialect: Embedded, Options: f.Options, Nodes: nodes, Faults: faults,
		lineStarts: starts, reparse: func(string) *File { return nil },
	}
}

// FromValues gives a file that sets each name to a stored string, in the order of the names. It is for judging
// settings that stand in no file: nothing is parsed, so no value needs quoting.
func FromValues(stored map[string]string) *File {
	var source strings.Builder
	var nodes []Node
	for _, name := range slices.Sorted(maps.Keys(stored)) {
		nameSpan := Span{source.Len(), source.Len() + len(name)}
		source.WriteString(name + "=" + stored[name] + "\n")
		value := literal(stored[name], Span{nameSpan.End + 1, source.Len() - 1})
		value.Indirect = true
		nodes = append(nodes, Node{Kind: Entry, Span: Span{nameSpan.Start, value.Span.End}, Name: name, NameSpan: nameSpan, Value: value})
	}
	return (&File{Source: source.String()}).Embed(nodes, nil)
}

// setEmbeddedValue swaps one plain word for another. Any other text could mean something to the outer language.
func (f *File) setEmbeddedValue(entry *Node, stored string) (Edit, error) {
	span := entry.Value.Span
	old := f.Text(span)
	if len(old) > 2 && old[0] == old[len(old)-1] && strings.Contains(`"'`, old[:1]) {
		span = Span{span.Start + 1, span.End - 1}
	}
	if !entry.Value.IsLiteral() || !isPlainWord(f.Text(span)) || !isPlainWord(stored) || Quote(stored) != stored {
		return Edit{}, fmt.Errorf("%q cannot be written safely as the value of %s here", stored, entry.Name)
	}
	return Edit{span, stored}, nil
}

func isPlainWord(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r >= 0x80 || !isWordByte(byte(r)) && r != '.' })
}

// DeleteEntry gives the edit that removes an entry's line. It fails unless the entry has one line to itself. In a
// file of another language the line may do more than that, so it fails there too.
func (f *File) DeleteEntry(entry *Node) (Edit, error) {
	refusal := fmt.Errorf("the line that sets %s cannot be deleted safely here", entry.Name)
	if f.Dialect == Embedded || f.Dialect == Dockerfile || f.Dialect == Nginx {
		return Edit{}, refusal
	}
	start := lineStart(f.Source, entry.NameSpan.Start)
	if start == 0 && strings.HasPrefix(f.Source, byteOrderMark) {
		start = len(byteOrderMark)
	}
	line := Span{start, afterNewline(f.Source, lineEnd(f.Source, entry.NameSpan.Start))}
	if tagPattern().MatchString(f.Text(line)) {
		return Edit{}, refusal
	}
	if entry.Kind != Entry || entry.Span.Start < line.Start || entry.Span.End > line.End {
		return Edit{}, refusal
	}
	if before := f.Source[line.Start:entry.Span.Start]; strings.Trim(before, " \t") != "" {
		return Edit{}, refusal
	}
	return Edit{Span: line}, nil
}
