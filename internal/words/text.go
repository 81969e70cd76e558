// Package words spells numbers and foreign text for messages. Every wing may use it.
package words

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Safe spells out control characters, invisible formatting characters and invalid bytes, so that text from a file, a
// log or a server cannot steer a terminal. The result is one line.
func Safe(text string) string {
	if !strings.ContainsFunc(text, isUnsafe) {
		return text
	}
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case !isUnsafe(r) || r == utf8.RuneError && size > 1:
			out.WriteRune(r)
		case r == '\t':
			out.WriteString(`\t`)
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\r':
			out.WriteString(`\r`)
		case size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		default:
			fmt.Fprintf(&out, `\u%04x`, r)
		}
		text = text[size:]
	}
	return out.String()
}

func isUnsafe(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == 0x7f
	}
	return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp)
}

// Wrap breaks text at spaces into lines of at most width characters. Later lines start with indent.
func Wrap(text string, width int, indent string) string {
	var out strings.Builder
	column := 0
	for i, word := range wordsOf(text) {
		length := utf8.RuneCountInString(word)
		switch {
		case i == 0:
		case column+1+length > width:
			out.WriteString("\n" + indent)
			column = len(indent)
		default:
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += length
	}
	return out.String()
}

var units = []string{"B", "KB", "MB", "GB", "TB", "ms", "s", "min", "h"}

// wordsOf splits at spaces, but keeps a number with its unit.
func wordsOf(text string) (words []string) {
	for word := range strings.SplitSeq(text, " ") {
		last := len(words) - 1
		followsNumber := last >= 0 && words[last] != strings.TrimRight(words[last], "0123456789")
		if followsNumber && slices.Contains(units, strings.TrimRight(word, ".,;:)")) {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
	}
	return words
}
