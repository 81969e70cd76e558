package php

import "bytes"

// A token's kind is one of these, or else the punctuation character itself.
const (
	endOfFile   byte = iota
	name             // perhaps with a namespace
	variable         // without the $
	text             // a string literal, without its quotes
	template         // a double-quoted string with variables in it
	numeral          // a number
	arrow            // -> and ?->
	doubleColon      // ::
	doubleArrow      // =>
	shortCut         // &&, || and ??
	comparison       // == and the like, so that = always assigns
)

type token struct {
	kind       byte
	start, end uint32
}

// lexer splits source into tokens, leaving out white space and comments.
type lexer struct {
	source []byte
	tokens []token
	counts Counts
}

func (l *lexer) emit(kind byte, start, end int) {
	l.tokens = append(l.tokens, token{kind, uint32(start), uint32(end)})
}

func (l *lexer) peek(at int) byte {
	if at < len(l.source) {
		return l.source[at]
	}
	return 0
}

func (l *lexer) run() {
	for at := l.markup(0); at < len(l.source); {
		switch b := l.source[at]; {
		case b <= ' ':
			at++
		case isNameByte(b):
			at = l.word(at)
		case b == '$' && isNameByte(l.peek(at+1)):
			end := l.wordEnd(at + 1)
			l.emit(variable, at+1, end)
			at = end
		case b == '\'' || b == '"' || b == '`':
			at = l.quoted(at)
		default:
			at = l.punctuation(at)
		}
	}
	l.counts.Tokens = len(l.tokens)
}

func isNameByte(b byte) bool {
	return b|0x20-'a' < 26 || b-'0' < 10 || b == '_' || b == '\\' || b >= 0x80
}

func (l *lexer) wordEnd(at int) int {
	for at < len(l.source) && isNameByte(l.source[at]) {
		at++
	}
	return at
}

func (l *lexer) word(at int) int {
	kind, end := name, l.wordEnd(at)
	if l.source[at]-'0' < 10 {
		kind = numeral
	}
	l.emit(kind, at, end)
	return end
}

// after gives the position after the next mark, or the end of the source.
func (l *lexer) after(at int, mark string) int {
	if length := bytes.Index(l.source[at:], []byte(mark)); length >= 0 {
		return at + length + len(mark)
	}
	return len(l.source)
}

// markup passes over what lies outside PHP's tags.
func (l *lexer) markup(at int) int {
	end := l.after(at, "<?")
	for bytes.HasPrefix(l.source[end:], []byte("xml")) {
		end = l.after(end, "<?")
	}
	l.counts.TextBytes += end - at
	if bytes.HasPrefix(l.source[end:], []byte("php")) {
		end += len("php")
	}
	return end
}

func (l *lexer) quoted(start int) int {
	quote, kind, at := l.source[start], text, start+1
	for ; at < len(l.source) && l.source[at] != quote; at++ {
		if b := l.source[at]; b == '\\' {
			at++
		} else if b == '$' && quote != '\'' && isNameByte(l.peek(at+1)) {
			kind = template
		}
	}
	at = min(at, len(l.source))
	l.literal(kind, start+1, at)
	return at + 1
}

func (l *lexer) literal(kind byte, start, end int) {
	l.counts.TextBytes += end - start
	l.emit(kind, start, end)
}

func (l *lexer) punctuation(at int) int {
	kind, length := l.source[at], 2
	switch pair := [2]byte{kind, l.peek(at + 1)}; string(pair[:]) {
	case "/*":
		end := l.after(at+2, "*/")
		if l.peek(at+2) == '*' {
			l.counts.DocBytes += end - at
		}
		return end
	case "//":
		return l.lineComment(at)
	case "?>":
		l.emit(';', at, at+2)
		return l.markup(at + 2)
	case "<<":
		if l.peek(at+2) == '<' {
			return l.heredoc(at + 3)
		}
	case "->":
		kind = arrow
	case "?-":
		if length = 1; l.peek(at+2) == '>' {
			kind, length = arrow, 3
		}
	case "::":
		kind = doubleColon
	case "=>":
		kind = doubleArrow
	case "&&", "||", "??":
		kind = shortCut
	case "==", "!=", "<=", ">=":
		if kind = comparison; l.peek(at+2) == '=' {
			length++
		}
	default:
		if length = 1; kind == '#' && pair[1] != '[' {
			return l.lineComment(at)
		}
	}
	l.emit(kind, at, at+length)
	return at + length
}

func (l *lexer) lineComment(at int) int {
	for at < len(l.source) && l.source[at] != '\n' && (l.source[at] != '?' || l.peek(at+1) != '>') {
		at++
	}
	return at
}

func (l *lexer) heredoc(at int) int {
	for l.peek(at) == ' ' || l.peek(at) == '"' || l.peek(at) == '\'' {
		at++
	}
	label, start := l.source[at:l.wordEnd(at)], l.after(at, "\n")
	for line := start; line < len(l.source); line = l.after(line, "\n") {
		word := line
		for l.peek(word) == ' ' || l.peek(word) == '\t' {
			word++
		}
		if end := l.wordEnd(word); bytes.Equal(l.source[word:end], label) {
			l.literal(text, start, line)
			return end
		}
	}
	return len(l.source)
}
