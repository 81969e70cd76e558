// Package interpolate fills in $NAME and ${NAME:-default}, as Dockerfiles, Compose files and envsubst do.
package interpolate

import (
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// Syntax says what differs between the tools.
type Syntax struct {
	// Escape keeps a $ after it plain: a backslash in a Dockerfile, another $ in Compose, and 0 for none.
	Escape byte
	// Quotes is set if quotes are taken off, and single quotes protect what they hold.
	Quotes bool
	// Only, if set, tells which variables are replaced. The others stay as they are written.
	Only func(name string) bool
}

// maxDepth bounds defaults within defaults, maxValue one variable, and maxLength the result. Beyond them text is unknown.
const (
	maxValue  = 16 << 10
	maxDepth  = 20
	maxLength = 1 << 20
)

// Expand replaces the variables in a text. One that vars lacks takes its default, or is unknown if it has none.
// A value from vars may serve elsewhere too, so it is closed to --fix.
func (s Syntax) Expand(text source.Text, vars map[string]source.Text) source.Text {
	return s.expand(text, vars, 0)
}

func (s Syntax) expand(text source.Text, vars map[string]source.Text, depth int) source.Text {
	var out source.Builder
	var quote byte
	content, done := text.String(), 0
	for at := 0; at < len(content); at++ {
		if depth > maxDepth || out.Len() > maxLength {
			return source.Unknown(source.StandIn("$_", text.Place()))
		}
		switch c := content[at]; {
		case s.Quotes && (c == quote || quote == 0 && (c == '"' || c == '\'')):
			quote ^= c
			out.Add(text.Slice(done, at))
			done = at + 1
		case quote == '\'':
		case c == s.Escape && at+1 < len(content) && s.escapes(content[at+1], quote):
			out.Add(text.Slice(done, at))
			at++
			done = at
		case c == '$':
			name, rest, length := reference(text.From(at))
			if name == "" || s.Only != nil && !s.Only(name) {
				at += max(length-1, 0)
				continue
			}
			out.Add(text.Slice(done, at))
			out.Add(s.value(name, rest, text.Slice(at, at+length).Place(), vars, depth))
			at += length - 1
			done = at + 1
		}
	}
	out.Add(text.From(done))
	return out.Text()
}

func (s Syntax) escapes(next, quote byte) bool {
	return s.Escape != 0 && (next == '$' || next == s.Escape || s.Quotes && (quote == 0 || next == '"'))
}

// reference reads $NAME or ${NAME...} at the start of a text. rest is what follows the name within braces.
func reference(text source.Text) (name string, rest source.Text, length int) {
	content := text.String()
	if !strings.HasPrefix(content, "${") {
		name = leadingName(content[1:])
		return name, rest, 1 + len(name)
	}
	name = leadingName(content[2:])
	open := 0
	for at := 1; at < len(content) && content[at] != '\n'; at++ {
		switch content[at] {
		case '{':
			open++
		case '}':
			open--
		}
		if open == 0 {
			return name, text.Slice(2+len(name), at), at + 1
		}
		length = at
	}
	return "", rest, length
}

func leadingName(text string) string {
	for at := range len(text) {
		c := text[at]
		isLetter := c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z'
		if !isLetter && (at == 0 || c < '0' || c > '9') {
			return text[:at]
		}
	}
	return text
}

func (s Syntax) value(name string, rest source.Text, at source.Place, vars map[string]source.Text, depth int) source.Text {
	value, isSet := vars[name]
	if rest.HasPrefix(":") {
		rest, isSet = rest.From(1), value.Len() > 0
	}
	switch {
	case rest.HasPrefix("+") && !isSet:
		return source.Text{}
	case rest.HasPrefix("+"), !isSet && (rest.HasPrefix("-") || rest.HasPrefix("=")):
		return s.expand(rest.From(1), vars, depth+1)
	case isSet && value.Len() <= maxValue && (rest.Len() == 0 || strings.IndexByte("-=?", rest.String()[0]) >= 0):
		return value.ReadOnly()
	}
	return source.Unknown(source.StandIn("$"+name, at))
}

// Words splits a text at the blanks that stand outside quotes and ${...}. The words keep their quotes.
func Words(text source.Text, escape byte) (words []source.Text) {
	var closer byte
	content, start := text.String(), 0
	for at := 0; at < len(content); at++ {
		switch c := content[at]; {
		case c == escape && closer != '\'':
			at++
		case closer != 0:
			if c == closer {
				closer = 0
			}
		case c == '"' || c == '\'':
			closer = c
		case strings.HasPrefix(content[at:], "${"):
			closer = '}'
		case c == ' ' || c == '\t' || c == '\n':
			if at > start {
				words = append(words, text.Slice(start, at))
			}
			start = at + 1
		}
	}
	if start < len(content) {
		words = append(words, text.From(start))
	}
	return words
}

// Fields splits a command into words and takes their quotes off, as programs do that start one without a shell.
func Fields(command source.Text) []source.Text {
	unquote := Syntax{Escape: '\\', Quotes: true, Only: func(string) bool { return false }}
	words := Words(command, '\\')
	for i, word := range words {
		words[i] = unquote.Expand(word, nil)
	}
	return words
}
