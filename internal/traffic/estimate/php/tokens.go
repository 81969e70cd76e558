package php

import (
	"bytes"

	"github.com/apctune/apctune/ini/phplex"
)

// Short names for the kinds of token.
const (
	endOfFile   phplex.Kind = 0
	name                    = phplex.Name
	variable                = phplex.Variable
	text                    = phplex.String
	template                = phplex.Template
	arrow                   = phplex.Arrow
	doubleColon             = phplex.DoubleColon
	doubleArrow             = phplex.DoubleArrow
)

// kind looks at the token that is offset from the one in hand.
func (s *Scanner) kind(offset int) phplex.Kind {
	if at := s.at + offset; uint(at) < uint(len(s.tokens)) {
		return s.tokens[at].Kind
	}
	return endOfFile
}

// word gives the text of a token, without the quotes of a string or the $ of a variable.
func (s *Scanner) word(offset int) []byte {
	at := s.at + offset
	if uint(at) >= uint(len(s.tokens)) {
		return nil
	}
	switch token := s.tokens[at]; token.Kind {
	case text, template:
		return s.source[token.Start+1 : token.End-1]
	case variable:
		return s.source[token.Start+1 : token.End]
	default:
		return s.source[token.Start:token.End]
	}
}

func (s *Scanner) is(offset int, word string) bool {
	return s.kind(offset) == name && bytes.EqualFold(s.word(offset), []byte(word))
}

// tokenize splits the source, and counts what the size of the compiled file follows.
func (s *Scanner) tokenize() Counts {
	var skipped phplex.Skipped
	s.tokens, skipped = phplex.Append(s.tokens[:0], s.source)
	counts := Counts{
		Tokens: len(s.tokens), TextBytes: skipped.MarkupBytes, LongTextBytes: skipped.MarkupBytes, DocBytes: skipped.DocCommentBytes,
	}
	for at, token := range s.tokens {
		switch token.Kind {
		case doubleArrow:
			counts.Pairs++
		case text, template, phplex.Opaque:
			counts.TextBytes += int(token.End - token.Start)
			fallthrough
		case name, variable:
			if word := s.word(at); len(word) > longestWord {
				counts.LongTextBytes += len(word)
			} else {
				s.words.add(word)
			}
		}
	}
	return counts
}

func isNameByte(b byte) bool {
	return b|0x20-'a' < 26 || b-'0' < 10 || b == '_' || b == '\\' || b >= 0x80
}
