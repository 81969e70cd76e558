package directives

import (
	"math"
	"strconv"
	"strings"
)

// FormatBytes writes a size for people, with at most one decimal: "512 B", "1.5 MB". As in PHP, 1 KB is 1,024 bytes.
// To write a size into an ini file, use Directive.Spell.
func FormatBytes(n int64) string {
	const roundsToNextUnit = 1023.95
	size, unit := float64(n), "B"
	for _, larger := range []string{"KB", "MB", "GB", "TB"} {
		if math.Abs(size) < roundsToNextUnit {
			break
		}
		size, unit = size/1024, larger
	}
	return strings.TrimSuffix(strconv.FormatFloat(size, 'f', 1, 64), ".0") + " " + unit
}
