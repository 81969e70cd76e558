package defines

import "strings"

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word                // a name, keyword or variable
	number
	quoted // in single or double quotes
	opaque // a here-document or a shell command
	symbol
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

func (t token) is(text string) bool { return strings.EqualFold(t.text, text) }

// lexer yields the tokens of PHP code, without comments and without the text around the PHP tags.
type lexer struct {
	source string
	at     int
	inCode bool
}

func (l *lexer) next() token {
	l.skipToCode()
	rest := l.source[l.at:]
	if rest == "" {
		return token{offset: l.at}
	}
	kind, length := measure(rest)
	t := token{kind, rest[:length], l.at}
	l.at += length
	if t.text == "?>" {
		t.text, l.inCode = ";", false
	}
	return t
}

func (l *lexer) skipToCode() {
	for l.at < len(l.source) {
		rest := l.source[l.at:]
		switch {
		case !l.inCode:
			l.at += through(rest, 0, "<?")
			if tag := l.source[l.at:]; len(tag) >= 3 && strings.EqualFold(tag[:3], "php") {
				l.at += 3
			}
			l.inCode = true
		case strings.IndexByte(" \t\r\n", rest[0]) >= 0:
			l.at++
		case strings.HasPrefix(rest, "/*"):
			l.at += through(rest, 2, "*/")
		case strings.HasPrefix(rest, "//"), rest[0] == '#':
			l.at += lineCommentLength(rest)
		default:
			return
		}
	}
}

func measure(code string) (tokenKind, int) {
	switch c := code[0]; {
	case c == '\'' || c == '"':
		return quoted, quotedLength(code)
	case c == '`':
		return opaque, quotedLength(code)
	case strings.HasPrefix(code, "<<<"):
		return opaque, hereDocumentLength(code)
	case isDigit(c) || c == '.' && len(code) > 1 && isDigit(code[1]):
		return number, span(code, 0, func(c byte) bool { return isWordByte(c) || c == '.' })
	case isWordByte(c) || c == '$':
		return word, span(code, 1, isWordByte)
	}
	for _, pair := range [...]string{"?>", "->", "::"} {
		if strings.HasPrefix(code, pair) {
			return symbol, len(pair)
		}
	}
	return symbol, 1
}

func lineCommentLength(code string) int {
	for i := range len(code) {
		if code[i] == '\n' || code[i] == '\r' || strings.HasPrefix(code[i:], "?>") {
			return i
		}
	}
	return len(code)
}

func quotedLength(code string) int {
	for i := 1; i < len(code); i++ {
		switch code[i] {
		case '\\':
			i++
		case code[0]:
			return i + 1
		}
	}
	return len(code)
}

func hereDocumentLength(code string) int {
	start := span(code, len("<<<"), func(c byte) bool { return strings.IndexByte(" \t'\"", c) >= 0 })
	at := span(code, start, isWordByte)
	label := code[start:at]
	for label != "" && at < len(code) {
		start = span(code, through(code, at, "\n"), func(c byte) bool { return c == ' ' || c == '\t' })
		if at = span(code, start, isWordByte); code[start:at] == label {
			break
		}
	}
	return at
}

// through gives the offset after the next end mark, or the length of the text if there is none.
func through(text string, from int, end string) int {
	if i := strings.Index(text[from:], end); i >= 0 {
		return from + i + len(end)
	}
	return len(text)
}

func span(text string, from int, accept func(byte) bool) int {
	for from < len(text) && accept(text[from]) {
		from++
	}
	return from
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '\\' || c >= 0x80
}
