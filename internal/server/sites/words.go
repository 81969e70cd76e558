package sites

import "strings"

// word is one token. A separator is unquoted punctuation, or the end of a line.
type word struct {
	text      string
	separator bool
}

// syntax is what differs between the three servers' ways to write words.
type syntax struct {
	separators string // characters that are words of their own
	quotes     string
	comments   bool // "#" at the start of a word begins a comment
}

const blanks = " \t\r\n"

func (s syntax) split(text string) []word {
	var words []word
	for at := 0; at < len(text); {
		switch c := text[at]; {
		case strings.IndexByte(s.separators, c) >= 0:
			words = append(words, word{string(c), true})
			at++
		case strings.IndexByte(blanks, c) >= 0:
			at++
		case c == '#' && s.comments:
			comment, _, _ := strings.Cut(text[at:], "\n")
			at += len(comment)
		case strings.IndexByte(s.quotes, c) >= 0:
			inner, length := quoted(text[at:])
			words = append(words, word{text: inner})
			at += length
		default:
			length := s.bareLength(text[at:])
			words = append(words, word{text: text[at : at+length]})
			at += length
		}
	}
	return words
}

// quoted reads from an opening quote to the closing one, or to the end.
func quoted(text string) (inner string, length int) {
	var out strings.Builder
	for at := 1; at < len(text); at++ {
		switch {
		case text[at] == text[0]:
			return out.String(), at + 1
		case text[at] == '\\' && at+1 < len(text) && (text[at+1] == text[0] || text[at+1] == '\\'):
			at++
		}
		out.WriteByte(text[at])
	}
	return out.String(), len(text)
}

// bareLength measures an unquoted word. As in nginx, "}" does not end one, nor does the brace of "${name}".
func (s syntax) bareLength(text string) int {
	for at := 1; at < len(text); at++ {
		c := text[at]
		escaped := text[at-1] == '\\' && c != '\n' || text[at-1] == '$' && c == '{'
		if !escaped && c != '}' && strings.IndexByte(blanks+s.separators, c) >= 0 {
			return at
		}
	}
	return len(text)
}

// nest groups words into statements, each ended by a separator, and gives "{ ... }" to the statement before it.
func nest(words []word) []directive {
	stack := [][]directive{nil}
	closeBlock := func() {
		inner, outer := stack[len(stack)-1], stack[len(stack)-2]
		outer[len(outer)-1].block = append([]directive{}, inner...)
		stack = stack[:len(stack)-1]
	}
	var pending []string
	for _, w := range append(words, word{separator: true}) {
		if !w.separator {
			pending = append(pending, w.text)
			continue
		}
		opens := w.text == "{" && len(stack) < maxDepth
		top := len(stack) - 1
		switch {
		case len(pending) > 0:
			stack[top] = append(stack[top], directive{name: pending[0], args: pending[1:]})
		case opens:
			stack[top] = append(stack[top], directive{})
		}
		pending = nil
		switch {
		case opens:
			stack = append(stack, nil)
		case w.text == "}" && top > 0:
			closeBlock()
		}
	}
	for len(stack) > 1 {
		closeBlock()
	}
	return stack[0]
}
