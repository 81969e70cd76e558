package ini

import (
	"slices"
	"strings"
)

// excerpt is ini text that another language spells out, with the place in the outer file that each byte comes from.
type excerpt struct {
	bytes   []byte
	origins []origin
}

type origin struct {
	at   int32
	kind originKind
}

type originKind uint8

const (
	inPlace     originKind = iota // the outer file has the byte at that offset
	substituted                   // it is the known value of a variable there
	unknown                       // it stands for a value that is not known
)

// add appends text that stands, byte for byte, at an offset of the outer file.
func (e *excerpt) add(text string, at int) {
	e.bytes = append(e.bytes, text...)
	for i := range len(text) {
		e.origins = append(e.origins, origin{at: int32(at + i)})
	}
}

// addFor appends text that takes the place of a span of the outer file.
func (e *excerpt) addFor(text string, span Span, kind originKind) {
	e.bytes = append(e.bytes, text...)
	for i := range len(text) {
		at := span.Start
		if i > 0 {
			at = max(span.End-1, at)
		}
		e.origins = append(e.origins, origin{int32(at), kind})
	}
}

func (e *excerpt) append(other excerpt) {
	e.bytes, e.origins = append(e.bytes, other.bytes...), append(e.origins, other.origins...)
}

func (e excerpt) slice(start, end int) excerpt {
	return excerpt{e.bytes[start:end:end], e.origins[start:end:end]}
}

func (e excerpt) String() string { return string(e.bytes) }

func (e excerpt) has(kind originKind) bool {
	return slices.ContainsFunc(e.origins, func(o origin) bool { return o.kind == kind })
}

// outer turns a span of the excerpt into one of the outer file.
func (e excerpt) outer(span Span) Span {
	switch {
	case len(e.origins) == 0:
		return Span{}
	case span.Start == span.End:
		at := int(e.origins[max(span.Start-1, 0)].at) + min(span.Start, 1)
		return Span{at, at}
	}
	start := int(e.origins[span.Start].at)
	return Span{start, max(int(e.origins[span.End-1].at), start) + 1}
}

// parse reads the excerpt as php.ini or a pool file, and gives its statements with positions in the outer file.
func (e excerpt) parse(dialect Dialect, options Options) (nodes []Node, faults []Fault) {
	t := &text{source: e.String()}
	masked := slices.Clone(e.bytes)
	for at, o := range e.origins {
		if o.kind == unknown {
			masked[at] = 'x'
			t.placeholders = append(t.placeholders, Span{at, at + 1})
		}
	}
	t.masked = string(masked)
	if dialect == Pool {
		nodes, faults = parsePool(t, options)
	} else {
		nodes, faults = parsePHP(t, options)
	}
	for i := range faults {
		faults[i].Span, faults[i].Lost = e.outer(faults[i].Span), e.place(faults[i].Lost)
	}
	return e.place(nodes), faults
}

func (e excerpt) place(nodes []Node) []Node {
	nodes = slices.DeleteFunc(nodes, func(n Node) bool { return n.Kind == Trivia || n.Kind == Unread })
	for i := range nodes {
		n := &nodes[i]
		n.Value.Indirect = e.slice(n.Value.Span.Start, n.Value.Span.End).has(substituted)
		n.Span, n.NameSpan, n.Value.Span = e.outer(n.Span), e.outer(n.NameSpan), e.outer(n.Value.Span)
		if n.Index != nil {
			n.Index.Span = e.outer(n.Index.Span)
		}
	}
	return nodes
}

// unescaped replaces backslash sequences. Each pair of bytes in table is the one after the backslash and what the
// two become; other sequences stay.
func (e excerpt) unescaped(table string) excerpt {
	var out excerpt
	for at := 0; at < len(e.bytes); at++ {
		c, from := e.bytes[at], e.origins[at]
		if c == '\\' && at+1 < len(e.bytes) {
			for pair := range slices.Chunk([]byte(table), 2) {
				if pair[0] == e.bytes[at+1] {
					c, at = pair[1], at+1
					break
				}
			}
		}
		out.bytes, out.origins = append(out.bytes, c), append(out.origins, from)
	}
	return out
}

func (e excerpt) hasPrefix(prefix string) bool { return strings.HasPrefix(e.String(), prefix) }

// addAfter appends text that the outer file only implies, such as the line end after echo.
func (e *excerpt) addAfter(text string) {
	if length := len(e.bytes); length > 0 {
		e.addFor(text, e.outer(Span{length - 1, length}), inPlace)
	}
}
