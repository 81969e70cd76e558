package source

import (
	"io"
	"strings"

	"github.com/apctune/apctune/internal/textenc"
)

// FromUTF16 decodes a text that is saved as UTF-16. It gives any other as it is, and false.
func FromUTF16(text string) (string, bool) {
	if !textenc.IsUTF16([]byte(text[:min(len(text), 64)])) {
		return text, false
	}
	decoded, _ := io.ReadAll(textenc.NewReader(strings.NewReader(text))) // a string has no read errors
	return string(decoded), true
}

var iniLine = Pattern(`^(\[[^\]]*\]\s*(;|$)|[\w.\[\]-]+\s*=([^>]|$)|\{[{%#]|<%)`)

// LooksLikeINI reports whether at least two in three lines of a text, comments aside, are sections, NAME=VALUE or
// template tags. It is for text whose name does not tell its format.
func LooksLikeINI(text string) bool {
	text, _ = FromUTF16(text)
	fitting, others := 0, 0
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == ';' || line[0] == '#':
		case iniLine().MatchString(line):
			fitting++
		default:
			others++
		}
	}
	return fitting >= 2*others
}
