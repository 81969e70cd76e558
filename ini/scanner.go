package ini

import "strings"

// The scanner has the states of PHP's own. Like that one it takes the longest match, and a token that is still open
// at the end of the input (a comment, a single-quoted string, a name) ends the file without a word.

type state int

const (
	atName state = iota
	inValue
	inSection
	inIndex
	inQuotes
	inVariable
	inFallback
)

// tokenKind is one of the constants below, or a punctuation character standing for itself.
type tokenKind int

const (
	endOfFile tokenKind = iota + 256
	endOfLine
	sectionStart
	name
	indexedName
	keyword
	word       // text that stands for itself
	identifier // text that may be the name of a constant
	variableStart
	fallbackStart
)

type token struct {
	kind tokenKind
	span Span // without the blanks that the token swallows
	text string
}

type scanner struct {
	// masked is what is scanned, and source is where the text of tokens comes from. They have the same length.
	masked, source string
	php            int
	at             int
	state          state
	outer          []state
}

func (s *scanner) push(next state) { s.outer, s.state = append(s.outer, s.state), next }
func (s *scanner) pop()            { s.outer, s.state = s.outer[:len(s.outer)-1], s.outer[len(s.outer)-1] }

// take makes a token of the input up to end.
func (s *scanner) take(kind tokenKind, end int) token {
	span := Span{s.at, end}
	s.at = end
	if kind != word {
		span = trimmed(s.masked, span)
	}
	return token{kind, span, s.source[span.Start:span.End]}
}

// giveUp ends the file at the current position.
func (s *scanner) giveUp() token { return s.take(endOfFile, s.at) }

func (s *scanner) endLine(end int) token {
	s.state = atName
	return s.take(endOfLine, end)
}

func (s *scanner) peek(at int) byte {
	if at < len(s.masked) {
		return s.masked[at]
	}
	return 0
}

func (s *scanner) next() token {
	switch {
	case s.at == len(s.masked) && s.state == inValue:
		return s.endLine(s.at)
	case s.at == len(s.masked):
		return s.giveUp()
	case s.state == atName:
		return s.nextAtName()
	case s.state == inVariable:
		return s.nextInVariable()
	case strings.HasPrefix(s.masked[s.at:], "${"):
		s.push(inVariable)
		return s.take(variableStart, s.at+2)
	case s.state == inQuotes:
		return s.nextInQuotes()
	case s.state == inValue:
		return s.nextInValue()
	}
	return s.nextInBrackets()
}

func (s *scanner) nextAtName() token {
	filled := afterBlanks(s.masked, s.at)
	switch c := s.peek(filled); {
	case isNewline(c), c == ';', c == '#' && s.php < 700:
		return s.restOfLine(filled)
	case c == '=':
		s.state = inValue
		return s.take('=', afterBlanks(s.masked, filled+1))
	}
	end := s.nameEnd(s.at)
	switch {
	case end > s.at && s.peek(end) == '[':
		t := s.take(indexedName, end)
		s.at, s.state = afterBlanks(s.masked, end+1), inIndex
		return t
	case end == len(s.masked) && s.php < 803:
		return s.giveUp()
	case end > s.at && s.keywordEnd() >= end:
		return s.takeKeyword()
	case filled > end:
		s.at = filled
		return s.next()
	case end > s.at:
		return s.take(name, end)
	case s.masked[s.at] == '[':
		s.state = inSection
		return s.take(sectionStart, s.at+1)
	case s.masked[s.at] == 0:
		return s.giveUp()
	}
	return s.take(tokenKind(s.masked[s.at]), s.at+1)
}

// restOfLine takes a line end, or a comment and its line end.
func (s *scanner) restOfLine(from int) token {
	end := lineEnd(s.masked, from)
	if end == len(s.masked) {
		return s.giveUp()
	}
	return s.endLine(afterNewline(s.masked, end))
}

func (s *scanner) nameEnd(at int) int {
	for ; at < len(s.masked); at++ {
		switch s.masked[at] {
		case '=', '\n', '\r', '\t', ';', '&', '|', '^', '$', '~', '(', ')', '{', '}', '!', '"', '[':
			return at
		case ']', 0:
			if s.php >= 803 {
				return at
			}
		}
	}
	return at
}

// keywordEnd is where a keyword at the current position ends, with the blanks after it; or -1.
func (s *scanner) keywordEnd() int {
	for _, keyword := range [...]string{"on", "off", "yes", "true", "false", "none", "no", "null"} {
		if end := s.at + len(keyword); end <= len(s.masked) && strings.EqualFold(s.masked[s.at:end], keyword) {
			return afterBlanks(s.masked, end)
		}
	}
	return -1
}

func (s *scanner) takeKeyword() token {
	t := s.take(keyword, s.keywordEnd())
	switch strings.ToLower(t.text) {
	case "on", "yes", "true":
		t.text = "1"
	default:
		t.text = ""
	}
	return t
}

func (s *scanner) nextInValue() token {
	filled := afterBlanks(s.masked, s.at)
	switch c := s.peek(filled); {
	case isNewline(c), c == ';':
		return s.restOfLine(filled)
	case c == '"':
		s.push(inQuotes)
		return s.take('"', filled+1)
	case filled > s.at:
		return s.take(word, filled)
	case c == '=':
		return s.endLine(s.at)
	case c == '\'' && s.peek(s.at+1) != '\'':
		return s.singleQuoted()
	case strings.IndexByte("&|^~()!", c) >= 0:
		return s.take(tokenKind(c), afterBlanks(s.masked, s.at+1))
	}
	end := s.runEnd("= \t\n\r;&|^~()!\"'\x00", false)
	switch {
	case end == s.at:
		return s.endLine(s.at + 1)
	case s.keywordEnd() >= end:
		return s.takeKeyword()
	}
	return s.takeRun(end)
}

// nextInBrackets scans a section's name, an array's key or a variable's fallback.
func (s *scanner) nextInBrackets() token {
	filled, closer := afterBlanks(s.masked, s.at), byte(']')
	if s.state == inFallback {
		closer = '}'
	}
	switch c := s.peek(filled); {
	case c == '"':
		s.push(inQuotes)
		return s.take('"', filled+1)
	case c == closer && s.state == inIndex:
		s.state = atName
		return s.take(']', filled+1)
	case filled > s.at:
	case c == closer && s.state == inSection:
		t := s.take(']', filled+1)
		s.at, s.state = afterBlanks(s.masked, s.at), atName
		return t
	case c == closer:
		s.pop()
		return s.take('}', filled+1)
	case c == '\'' && s.peek(s.at+1) != '\'' && s.state != inFallback:
		return s.singleQuoted()
	}
	if end := s.runEnd("\n\r;\"'"+string(closer), true); end > s.at {
		return s.takeRun(end)
	}
	return s.giveUp()
}

func (s *scanner) nextInVariable() token {
	rest := s.masked[s.at:]
	switch {
	case rest[0] == '}':
		s.pop()
		return s.take('}', s.at+1)
	case s.php >= 803 && strings.HasPrefix(rest, ":-"):
		s.state = inFallback
		return s.take(fallbackStart, s.at+2)
	}
	end := s.nameEnd(s.at)
	fallback := strings.Index(s.masked[s.at:end], ":-")
	if s.php >= 803 && fallback >= 0 {
		end = s.at + fallback
		if fallback == 1 {
			return s.take(fallbackStart, end+2) // PHP overlooks a one-letter name here
		}
	}
	if end == s.at {
		return s.giveUp()
	}
	return s.take(name, end)
}
