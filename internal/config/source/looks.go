package source

import (
	"strings"

	"github.com/apctune/apctune/internal/textenc"
)

var iniLine = Pattern(`^(\[[^\]]*\]\s*(;|$)|[\w.\[\]-]+\s*=([^>]|$)|\{[{%#]|<%)`)

// LooksLikeINI reports whether at least two in three lines of a text, comments aside, are sections, NAME=VALUE or
// template tags. It is for text whose name does not tell its format.
func LooksLikeINI(text string) bool {
	if textenc.IsUTF16([]byte(text[:min(len(text), 64)])) {
		text = strings.TrimLeft(strings.ReplaceAll(text, "\x00", ""), "\xff\xfe")
	}
	fitting, others := 0, 0
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == ';' || line[0] == '#':
		case iniLine().MatchString(line):
			fitting++
		default:
			others++
		}
	}
	return fitting >= 2*others
}
