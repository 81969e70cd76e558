package defines

import (
	"strings"

	"github.com/apctune/apctune/ini/phplex"
)

const endOfFile phplex.Kind = 0

type token struct {
	kind   phplex.Kind
	text   string
	offset int
}

func (t token) is(text string) bool { return strings.EqualFold(t.text, text) }

// stream hands out the tokens of a file one at a time, each with its text.
type stream struct {
	source string
	rest   []phplex.Token
}

func newStream(source []byte) stream {
	tokens, _ := phplex.Append(nil, source)
	return stream{string(source), tokens}
}

func (s *stream) next() token {
	if len(s.rest) == 0 {
		return token{offset: len(s.source)}
	}
	first := s.rest[0]
	s.rest = s.rest[1:]
	if first.Kind == ';' { // a closing tag too
		return token{first.Kind, ";", int(first.Start)}
	}
	return token{first.Kind, s.source[first.Start:first.End], int(first.Start)}
}
