package sed

import (
	"errors"
	"regexp"
	"strings"
)

// maxPattern is far above any real pattern, and keeps matching cheap.
const maxPattern = 2000

// Regexp compiles a POSIX pattern as GNU sed and grep read it. Back-references within a pattern are not supported.
func Regexp(pattern string, extended, ignoreCase bool) (*regexp.Regexp, error) {
	if len(pattern) > maxPattern {
		return nil, errors.New("a pattern is too long")
	}
	var out strings.Builder
	if ignoreCase {
		out.WriteString("(?i)")
	}
	atStart := true
	for at := 0; at < len(pattern); at++ {
		c, escaped := pattern[at], pattern[at] == '\\' && at+1 < len(pattern)
		if escaped {
			at++
			c = pattern[at]
		}
		piece, rest := pattern[at:at+1], pattern[at+1:]
		switch {
		case strings.IndexByte("(){}|+?", c) >= 0:
			// A backslash makes these special in a basic pattern, and plain in an extended one.
			if escaped == extended {
				piece = `\` + piece
			}
		case escaped && '1' <= c && c <= '9':
			return nil, errors.New("a back-reference in a pattern is not supported")
		case escaped && (c == '<' || c == '>'):
			piece = `\b`
		case escaped && strings.IndexByte("sSwWbBdntr", c) >= 0:
			piece = `\` + piece
		case escaped, c == '*' && atStart, c == '^' && !extended && !atStart, c == '$' && !extended && !endsBranch(rest):
			piece = regexp.QuoteMeta(piece)
		case c == '[':
			length := bracketLength(pattern[at:])
			piece = bracketEscapes.Replace(pattern[at : at+length])
			at += length - 1
		}
		out.WriteString(piece)
		atStart = piece == "(" || piece == "|" || piece == "^"
	}
	compiled, err := regexp.Compile(out.String())
	if err == nil {
		compiled.Longest()
	}
	return compiled, err
}

// bracketEscapes makes a backslash in brackets plain, but for GNU's \t and \n.
var bracketEscapes = strings.NewReplacer(`\t`, `\t`, `\n`, `\n`, `\`, `\\`)

func endsBranch(rest string) bool {
	return rest == "" || strings.HasPrefix(rest, `\)`) || strings.HasPrefix(rest, `\|`)
}

// bracketLength measures the bracket expression at the start of a pattern. A ] at its start is a member.
func bracketLength(pattern string) int {
	at := 2
	if strings.HasPrefix(pattern, "[^") {
		at++
	}
	for ; at < len(pattern); at++ {
		if strings.HasPrefix(pattern[at-1:], "[:") {
			at += max(strings.Index(pattern[at:], ":]")+1, 0)
		} else if pattern[at] == ']' {
			return at + 1
		}
	}
	return len(pattern)
}
