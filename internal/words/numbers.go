package words

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/apctune/apctune/directives"
)

// Bytes gives a size in PHP's units, where 1 MB is 1,048,576 bytes.
func Bytes(n int64) string { return directives.FormatBytes(n) }

// Count groups digits by thousands.
func Count[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Counted gives a count with its noun, which must have a regular plural: "1 file", "2 entries".
func Counted[T int | int64](n T, noun string) string {
	if stem, is := strings.CutSuffix(noun, "ry"); is && n != 1 {
		noun = stem + "ries"
	} else if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Percent gives a ratio with one decimal. It never rounds to 0% or 100% what is not exactly that.
func Percent(ratio float64) string {
	switch {
	case ratio > 0.9995 && ratio < 1:
		return ">99.9%"
	case ratio > 0 && ratio < 0.0005:
		return "<0.1%"
	}
	return fmt.Sprintf("%.1f%%", 100*ratio)
}

// Duration gives a span in the unit that suits it.
func Duration(d time.Duration) string {
	value, unit := d.Hours()/24, "days"
	switch {
	case d == 0:
		value, unit = 0, "s"
	case d < time.Second:
		value, unit = float64(d)/float64(time.Millisecond), "ms"
	case d < 2*time.Minute:
		value, unit = d.Seconds(), "s"
	case d < 2*time.Hour:
		value, unit = d.Minutes(), "min"
	case d < 48*time.Hour:
		value, unit = d.Hours(), "h"
	}
	return strings.TrimSuffix(strconv.FormatFloat(value, 'f', 1, 64), ".0") + " " + unit
}

// Time gives Unix seconds as RFC 3339 in UTC.
func Time(unix int64) string { return time.Unix(unix, 0).UTC().Format(time.RFC3339) }
