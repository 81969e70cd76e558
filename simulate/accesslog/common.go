package accesslog

import "bytes"

// common reads the Common Log Format and all that extend it: anything, [time] "request" status, anything.
func (p *parser) common(line []byte, e *Entry) bool {
	for open := 0; ; open++ {
		next := bytes.IndexByte(line[open:], '[')
		if next < 0 {
			return false
		}
		open += next
		unix, length, ok := p.bracketedTime(line[open+1:])
		if !ok {
			continue
		}
		rest := line[open+1+length:]
		if len(rest) < 3 || string(rest[:3]) != `] "` {
			return false
		}
		rest = rest[3:]
		end := closingQuote(rest)
		if end < 0 || end+2 >= len(rest) {
			return false
		}
		tail := rest[end+2:]
		e.Status = parseStatus(tail)
		if e.Status == 0 {
			return false
		}
		e.Time, e.Cached = unix, saysHit(tail) || saysHit(line[:open])
		e.setHost(virtualHost(line[:open]))
		if e.setRequest(rest[:end]) {
			return true
		}
		later, _ := findRequest(tail)
		return later < 0 // then the request was broken
	}
}

// latestTime is a time as the Common Log Format writes it, with its closing bracket, and what it means.
type latestTime struct {
	text [len("02/Jan/2006:15:04:05 -0700]")]byte
	unix uint32
}

// bracketedTime reads the time after a bracket. A busy log has the same one on many lines in a row.
func (p *parser) bracketedTime(text []byte) (unix uint32, length int, ok bool) {
	const size = len(p.latest.text)
	if len(text) >= size && p.latest.unix != 0 && [size]byte(text) == p.latest.text {
		return p.latest.unix, size - 1, true
	}
	unix, length, ok = p.clock.written(text)
	if ok && length == size-1 && len(text) >= size && text[length] == ']' {
		p.latest = latestTime{text: [size]byte(text), unix: unix}
	}
	return unix, length, ok
}

// closingQuote finds the first quote that no backslash escapes.
func closingQuote(text []byte) int {
	for at := 0; ; at++ {
		next := bytes.IndexByte(text[at:], '"')
		if next < 0 {
			return -1
		}
		at += next
		backslashes := 0
		for backslashes < at && text[at-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return at
		}
	}
}

// virtualHost finds the name that stands before the client's address in "example.com:443 192.0.2.1 - - ".
func virtualHost(before []byte) []byte {
	if bytes.Count(before, []byte(" ")) <= 3 {
		return nil
	}
	words := 0
	for end := len(before) - 1; end > 0; words++ {
		start := bytes.LastIndexByte(before[:end], ' ') + 1
		word := before[start:end]
		if words >= 3 && !bytes.HasSuffix(word, []byte(",")) {
			if isHostName(word) {
				return word
			}
			break
		}
		end = start - 1
	}
	return nil
}

func isHostName(word []byte) bool {
	name, port, hasPort := bytes.Cut(word, []byte(":"))
	if len(name) == 0 || hasPort && (len(port) == 0 || number(port) < 0) {
		return false
	}
	for _, b := range name {
		if !isLetter(b) && !isDigit(b) && b != '.' && b != '-' && b != '_' {
			return false
		}
	}
	return isLetter(name[len(name)-1]) && (hasPort || bytes.IndexByte(name, '.') > 0)
}
