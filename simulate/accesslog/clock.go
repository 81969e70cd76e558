package accesslog

import (
	"bytes"
	"math"
	"strings"
	"time"
	"unicode/utf8"
)

// clock reads the ways that logs write a time. A time without a zone is taken as UTC.
type clock struct {
	// Most lines are from the same day as the one before.
	year, month, day int
	midnight         int64
}

// parse reads the time that text starts with.
func (c *clock) parse(text []byte) (unix uint32, ok bool) {
	unix, _, ok = c.written(text)
	if ok {
		return unix, true
	}
	return epoch(text)
}

// written reads a time that is spelt out, and gives its length too.
func (c *clock) written(text []byte) (unix uint32, length int, ok bool) {
	switch {
	case len(text) < len("2006-01-02T15:04:05"):
		return 0, 0, false
	case text[2] == text[6] && (text[2] == '/' || text[2] == '-'): // 02/Jan/2006:15:04:05
		return c.onDate(number(text[7:11]), monthNumber(text[3:6]), number(text[:2]), text, 12)
	case text[4] == text[7] && (text[4] == '-' || text[4] == '/'): // 2006-01-02T15:04:05
		return c.onDate(number(text[:4]), number(text[5:7]), number(text[8:10]), text, 11)
	case text[3] == ' ' && len(text) >= len(time.ANSIC) && text[13] == ':':
		parsed, err := time.Parse(time.ANSIC, string(text[:len(time.ANSIC)]))
		unix, ok = inEra(parsed.Unix())
		return unix, len(time.ANSIC), ok && err == nil
	}
	return 0, 0, false
}

// onDate reads the time of day at text[at:].
func (c *clock) onDate(year, month, day int, text []byte, at int) (unix uint32, length int, ok bool) {
	if year < 0 || month < 1 || month > 12 || day < 1 || day > 31 || len(text) < at+8 || text[at+2] != ':' || text[at+5] != ':' {
		return 0, 0, false
	}
	hour, minute, second := number(text[at:at+2]), number(text[at+3:at+5]), number(text[at+6:at+8])
	if uint(hour) > 23 || uint(minute) > 59 || uint(second) > 60 {
		return 0, 0, false
	}
	if year != c.year || month != c.month || day != c.day {
		*c = clock{year, month, day, time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix()}
	}
	at += 8
	if at+1 < len(text) && text[at] == '.' {
		at += 1 + digitCount(text[at+1:])
	}
	offset, zoneLength := zone(text[at:])
	unix, ok = inEra(c.midnight + int64(hour*3600+minute*60+second-offset))
	return unix, at + zoneLength, ok
}

// zone reads Z, +0100 or +01:00, perhaps after a space.
func zone(text []byte) (offset, length int) {
	if len(text) > 0 && text[0] == 'Z' {
		return 0, 1
	}
	if len(text) > 0 && text[0] == ' ' {
		text, length = text[1:], 1
	}
	if len(text) < 5 || text[0] != '+' && text[0] != '-' {
		return 0, 0
	}
	minutesAt := 3
	if text[3] == ':' && len(text) > 5 {
		minutesAt++
	}
	hours, minutes := number(text[1:3]), number(text[minutesAt:minutesAt+2])
	if hours < 0 || minutes < 0 {
		return 0, 0
	}
	offset = hours*3600 + minutes*60
	if text[0] == '-' {
		offset = -offset
	}
	return offset, length + minutesAt + 2
}

// epoch reads Unix time in seconds, milliseconds, microseconds or nanoseconds.
func epoch(text []byte) (uint32, bool) {
	const secondsDigits = 10
	if digits := digitCount(text); digits < secondsDigits || digits > 19 || (digits-secondsDigits)%3 != 0 {
		return 0, false
	}
	return inEra(int64(number(text[:secondsDigits])))
}

func inEra(unix int64) (uint32, bool) { return uint32(unix), unix > 0 && unix <= math.MaxUint32 }

func digitCount(text []byte) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

func monthNumber(name []byte) int {
	lower := [3]byte{name[0] | 0x20, name[1] | 0x20, name[2] | 0x20}
	if at := strings.Index("jan feb mar apr may jun jul aug sep oct nov dec", string(lower[:])); at%4 == 0 {
		return at/4 + 1
	}
	return 0
}

// find gives the last time in text, which is that of the innermost line where wrappers have put theirs in front.
func (c *clock) find(text []byte) (unix uint32, found bool) {
	for at := 0; at < len(text); at++ {
		if at > 0 && (isDigit(text[at-1]) || isLetter(text[at-1])) {
			continue
		}
		if t, length, ok := c.written(text[at:]); ok {
			unix, found, at = t, true, at+length
		}
	}
	return unix, found
}

// findEpoch looks for nginx's $msec, or a line that starts with Unix seconds.
func findEpoch(text []byte) (uint32, bool) {
	first := true
	for word := range bytes.FieldsFuncSeq(text, isSeparator) {
		if unix, ok := epoch(word); ok && (first || len(word) == len("1700000000.000")) {
			return unix, true
		}
		first = false
	}
	return 0, false
}

// separators are the bytes that end a word in a text line.
var separators = [256]bool{' ': true, '\t': true, '|': true, ',': true, ';': true, '"': true, '\'': true, '[': true, ']': true}

func isSeparator(r rune) bool { return r < utf8.RuneSelf && separators[r] }
