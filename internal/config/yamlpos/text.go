package yamlpos

import (
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/apctune/apctune/internal/config/source"
)

// document is the text that was parsed.
type document struct {
	text       source.Text
	lineStarts []int
	nodes      int
}

func newDocument(text source.Text) *document {
	if strings.HasPrefix(text.String(), "\ufeff") {
		text = text.From(len("\ufeff"))
	}
	d := &document{text: text, lineStarts: []int{0}}
	content := text.String()
	for at, r := range content {
		// These are the characters that the YAML library counts as line ends.
		if r == '\n' || r == '\r' && !strings.HasPrefix(content[at:], "\r\n") || r == '\u0085' || r == '\u2028' || r == '\u2029' {
			d.lineStarts = append(d.lineStarts, at+utf8.RuneLen(r))
		}
	}
	return d
}

func (d *document) offset(line, column int) int {
	at := d.lineStarts[min(max(line, 1), len(d.lineStarts))-1]
	for ; column > 1 && at < d.text.Len(); column-- {
		_, size := utf8.DecodeRuneInString(d.text.String()[at:])
		at += size
	}
	return at
}

func (d *document) placeAt(line, column int) source.Place {
	start := max(min(d.offset(line, column), d.text.Len()-1), 0)
	if place := d.text.Slice(start, min(start+1, d.text.Len())).Place(); place.File != nil {
		return place
	}
	return d.text.Place()
}

// Text gives a scalar's value with the place of each byte, and nothing for any other node.
func (n *Node) Text() source.Text {
	if !n.IsScalar() {
		return source.Text{}
	}
	content, at := n.doc.text.String(), n.doc.offset(n.raw.Line, n.raw.Column)
	for at < len(content) && (content[at] == '&' || content[at] == '!') { // an anchor or a tag
		at = skip(content, at, func(c byte) bool { return !isSpace(c) })
		at = skip(content, at, isSpace)
	}
	switch style := n.raw.Style; {
	case style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		at = skip(content, at, func(c byte) bool { return c != '\n' && c != '\r' }) + 1
	case style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		at++
	}
	return n.align(min(at, len(content)))
}

// Value is Text for a scalar whose meaning matters rather than its spelling: YAML reads 12_000 as 12000.
func (n *Node) Value() source.Text {
	if n.IsPlain() && strings.Contains(n.String(), "_") {
		return n.Text().AsNumber()
	}
	return n.Text()
}

// align walks through the value and its spelling side by side. They differ in indentation, folding and escapes.
func (n *Node) align(at int) source.Text {
	value, text := n.raw.Value, n.doc.text
	content, escapes := text.String(), n.raw.Style&yaml.DoubleQuotedStyle != 0
	var pieces []source.Text
	for value != "" {
		same := 0
		for same < len(value) && at+same < len(content) && value[same] == content[at+same] && (!escapes || value[same] != '\\') {
			same++
		}
		_, size := utf8.DecodeRuneInString(value)
		switch rest := content[at:]; {
		case same > 0:
			pieces, value, at = append(pieces, text.Slice(at, at+same)), value[same:], at+same
		case escapes && (strings.HasPrefix(rest, "\\\n") || strings.HasPrefix(rest, "\\\r")):
			at = skip(content, at+1, isSpace)
		case escapes && len(rest) > 1 && rest[0] == '\\':
			end := min(at+2+map[byte]int{'x': 2, 'u': 4, 'U': 8}[rest[1]], len(content))
			pieces, value, at = append(pieces, source.StandIn(value[:size], text.Slice(at, end).Place())), value[size:], end
		case rest != "" && (isSpace(rest[0]) || rest[0] == '\''):
			at++
		case isSpace(value[0]):
			pieces, value = append(pieces, source.Literal(value[:1])), value[1:]
		default:
			pieces, value = append(pieces, source.StandIn(value, n.doc.placeAt(n.raw.Line, n.raw.Column))), ""
		}
	}
	return source.Join(pieces...)
}

func skip(content string, at int, accepts func(byte) bool) int {
	for at < len(content) && accepts(content[at]) {
		at++
	}
	return at
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }
