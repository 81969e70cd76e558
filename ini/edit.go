package ini

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Edit replaces a span of a file's source.
type Edit struct {
	Span Span
	Text string
}

// Apply makes edits that do not overlap. Insertions at one place keep their order.
func Apply(source string, edits ...Edit) (string, error) {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b Edit) int { return a.Span.Start - b.Span.Start })
	var out strings.Builder
	done := 0
	for _, edit := range edits {
		if edit.Span.Start < done {
			return "", errors.New("two edits change the same text")
		}
		out.WriteString(source[done:edit.Span.Start])
		out.WriteString(edit.Text)
		done = edit.Span.End
	}
	return out.String() + source[done:], nil
}

// Quote spells a string so that php.ini and pool files of every PHP release store exactly that.
func Quote(stored string) string {
	p := newParser(newText("a="+stored+"\n", false), Span{0, len(stored) + 3}, Options{})
	if p.run() && len(p.nodes) == 1 && p.nodes[0].Value.IsLiteral() && !strings.ContainsAny(stored, " \t\r\n#$") {
		if text, _ := p.nodes[0].Value.Eval(nil); text == stored {
			return stored
		}
	}
	if !strings.ContainsAny(stored, `"\$`) {
		return `"` + stored + `"`
	}
	// Escapes in double quotes differ between releases; single quotes have none.
	parts := strings.Split(stored, "'")
	for i, part := range parts {
		if part != "" {
			parts[i] = "'" + part + "'"
		}
	}
	return strings.Join(parts, `"'"`)
}

// SetValue gives the edit after which an entry of the file stores the given string. It keeps the entry's kind of
// quotes where it can, and fails unless the edited file reads the same in every other respect.
func (f *File) SetValue(entry *Node, stored string) (Edit, error) {
	index := slices.IndexFunc(f.Nodes, func(n Node) bool { return n.Kind == Entry && n.Span == entry.Span })
	if index < 0 {
		return Edit{}, fmt.Errorf("PHP does not read the line that sets %s", entry.Name)
	}
	if f.Dialect == Embedded {
		return f.setEmbeddedValue(entry, stored)
	}
	spellings := []string{Quote(stored), stored, `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(stored) + `"`}
	if old := f.Text(entry.Value.Span); strings.HasPrefix(old, `"`) || strings.HasPrefix(old, "'") {
		spellings = slices.Insert(spellings, 0, old[:1]+stored+old[:1])
	}
	for _, spelling := range spellings {
		edit := Edit{entry.Value.Span, spelling}
		if f.differsOnlyIn(f.reparse(f.Source[:edit.Span.Start]+spelling+f.Source[edit.Span.End:]), index, stored) {
			return edit, nil
		}
	}
	return Edit{}, fmt.Errorf("%q cannot be written safely as the value of %s here", stored, entry.Name)
}

// differsOnlyIn reports whether an edited file has the same entries, with the one at index now storing that string.
func (f *File) differsOnlyIn(edited *File, index int, stored string) bool {
	want := storedEntries(f.Nodes)
	want[len(storedEntries(f.Nodes[:index]))][1] = stored
	return edited != nil && edited.countErrors() <= f.countErrors() && slices.Equal(storedEntries(edited.Nodes), want)
}

// countErrors leaves out quotes that span lines, since a value may be meant to, and the entries show if one is lost.
func (f *File) countErrors() (count int) {
	for _, fault := range f.Faults {
		if fault.Kind != Swallowed {
			count++
		}
	}
	return count
}

func storedEntries(nodes []Node) (pairs [][2]string) {
	for _, node := range nodes {
		if node.Kind == Entry {
			value, unresolved := node.Value.Eval(nil)
			pairs = append(pairs, [2]string{node.Name, value + strings.Join(unresolved, "$")})
		}
	}
	return pairs
}

// AddEntry gives the edit that adds a global setting to a file of the PHP dialect: after the last setting with the
// same prefix, or else at the end, and in any case before the first [PATH=] or [HOST=] section.
func (f *File) AddEntry(name, stored string) (Edit, error) {
	at, equals, related := len(f.Source), "=", -1
	prefix := name[:strings.IndexAny(name+".", "._")]
	for _, node := range f.Nodes {
		if node.IsSpecialSection() {
			at = lineStart(f.Source, node.Span.Start)
			break
		}
		if node.Kind == Entry && node.Index == nil && !node.Conditional {
			if strings.HasSuffix(f.Source[node.NameSpan.End:node.Value.Span.Start], " = ") {
				equals = " = "
			}
			if strings.HasPrefix(node.Name, prefix) {
				related = afterNewline(f.Source, lineEnd(f.Source, node.Span.End))
			}
		}
	}
	if related >= 0 {
		at = related
	} else if at == 0 && strings.HasPrefix(f.Source, byteOrderMark) {
		at = len(byteOrderMark)
	}
	newline := "\n"
	if end := lineEnd(f.Source, 0); end < len(f.Source) {
		newline = f.Source[end:afterNewline(f.Source, end)]
	}
	edit := Edit{Span{at, at}, name + equals + Quote(stored) + newline}
	if at > 0 && !isNewline(f.Source[at-1]) && f.Source[:at] != byteOrderMark {
		edit.Text = newline + edit.Text
	}
	if f.Dialect != PHP || !slices.Contains(storedEntries(f.reparse(f.Source[:at]+edit.Text+f.Source[at:]).Nodes), [2]string{name, stored}) {
		return Edit{}, fmt.Errorf("PHP would not read a line added for %s", name)
	}
	return edit, nil
}

// IsSpecialSection reports whether the node is a header that PHP takes for [PATH=...] or [HOST=...]. It looks only
// at the first four letters.
func (n Node) IsSpecialSection() bool {
	if n.Kind != Section {
		return false
	}
	title, _ := n.Value.Eval(nil)
	return len(title) >= 4 && (strings.EqualFold(title[:4], "PATH") || strings.EqualFold(title[:4], "HOST"))
}
