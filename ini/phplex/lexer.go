package phplex

import "bytes"

// lexer's methods take the position at which something starts, and return the position after it.
type lexer struct {
	source  []byte
	tokens  []Token
	skipped Skipped
}

func (l *lexer) run() {
	for at := l.markup(0); at < len(l.source); {
		switch b := l.source[at]; {
		case b <= ' ':
			at++
		case isDigit(b) || b == '.' && isDigit(l.peek(at+1)):
			at = l.number(at)
		case isNameByte(b):
			at = l.emit(Name, at, l.wordEnd(at))
		case b == '$' && isNameByte(l.peek(at+1)):
			at = l.emit(Variable, at, l.wordEnd(at+1))
		case b == '\'' || b == '"' || b == '`':
			at = l.quoted(at)
		default:
			at = l.punctuation(at)
		}
	}
}

func (l *lexer) emit(kind Kind, start, end int) int {
	l.tokens = append(l.tokens, Token{kind, uint32(start), uint32(end)})
	return end
}

func (l *lexer) peek(at int) byte {
	if at < len(l.source) {
		return l.source[at]
	}
	return 0
}

func isDigit(b byte) bool { return b-'0' < 10 }

func isNameByte(b byte) bool {
	return b|0x20-'a' < 26 || isDigit(b) || b == '_' || b == '\\' || b >= 0x80
}

func (l *lexer) wordEnd(at int) int {
	for at < len(l.source) && isNameByte(l.source[at]) {
		at++
	}
	return at
}

func (l *lexer) number(start int) int {
	end := l.wordEnd(start)
	for l.peek(end) == '.' {
		end = l.wordEnd(end + 1)
	}
	return l.emit(Number, start, end)
}

// after gives the position after the next mark, or the end of the source.
func (l *lexer) after(at int, mark string) int {
	if length := bytes.Index(l.source[at:], []byte(mark)); length >= 0 {
		return at + length + len(mark)
	}
	return len(l.source)
}

func (l *lexer) hasPrefixAt(at int, prefix string) bool {
	return bytes.EqualFold(l.source[at:min(at+len(prefix), len(l.source))], []byte(prefix))
}

// markup passes over what lies outside PHP's tags, and over the opening tag.
func (l *lexer) markup(at int) int {
	end := l.after(at, "<?")
	for l.hasPrefixAt(end, "xml") {
		end = l.after(end, "<?")
	}
	l.skipped.MarkupBytes += len(bytes.TrimSuffix(l.source[at:end], []byte("<?")))
	if l.hasPrefixAt(end, "php") {
		end += len("php")
	}
	return end
}

func (l *lexer) quoted(start int) int {
	quote, kind := l.source[start], String
	for at := start + 1; at < len(l.source); at++ {
		switch b := l.source[at]; {
		case b == '\\':
			at++
		case b == '`' && quote == '`':
			return l.emit(Opaque, start, at+1)
		case b == quote:
			return l.emit(kind, start, at+1)
		case b == '$' && quote == '"' && isNameByte(l.peek(at+1)):
			kind = Template
		}
	}
	return l.emit(Opaque, start, len(l.source))
}

func (l *lexer) punctuation(at int) int {
	first, third := l.source[at], l.peek(at+2)
	switch pair := [2]byte{first, l.peek(at + 1)}; string(pair[:]) {
	case "/*":
		return l.blockComment(at)
	case "//":
		return l.lineComment(at)
	case "#[": // an attribute, and no comment
		return l.emit('#', at, at+1)
	case "?>":
		return l.markup(l.emit(';', at, at+2))
	case "<<":
		if third == '<' {
			return l.emit(Opaque, at, l.hereDocumentEnd(at+3))
		}
	case "->":
		return l.emit(Arrow, at, at+2)
	case "?-":
		if third == '>' {
			return l.emit(Arrow, at, at+3)
		}
	case "::":
		return l.emit(DoubleColon, at, at+2)
	case "=>":
		return l.emit(DoubleArrow, at, at+2)
	case "&&", "||", "??":
		return l.emit(Logical, at, at+2)
	case "==", "!=", "<=", ">=":
		if third == '=' {
			return l.emit(Comparison, at, at+3)
		}
		return l.emit(Comparison, at, at+2)
	}
	if first == '#' {
		return l.lineComment(at)
	}
	return l.emit(Kind(first), at, at+1)
}

func (l *lexer) blockComment(start int) int {
	end := l.after(start+2, "*/")
	if l.peek(start+2) == '*' {
		l.skipped.DocCommentBytes += end - start
	}
	return end
}

func (l *lexer) lineComment(at int) int {
	for ; at < len(l.source); at++ {
		if b := l.source[at]; b == '\n' || b == '\r' || b == '?' && l.peek(at+1) == '>' {
			break
		}
	}
	return at
}

func (l *lexer) hereDocumentEnd(at int) int {
	at = l.skip(at, " \t\"'")
	label := l.source[at:l.wordEnd(at)]
	if len(label) == 0 {
		return at
	}
	for line := l.after(at, "\n"); line < len(l.source); line = l.after(line, "\n") {
		start := l.skip(line, " \t")
		if end := l.wordEnd(start); bytes.Equal(l.source[start:end], label) {
			return end
		}
	}
	return len(l.source)
}

// skip passes over any of the given characters.
func (l *lexer) skip(at int, characters string) int {
	for at < len(l.source) && bytes.IndexByte([]byte(characters), l.source[at]) >= 0 {
		at++
	}
	return at
}
