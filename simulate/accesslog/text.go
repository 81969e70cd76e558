package accesslog

import (
	"bytes"
	"net/netip"
)

// common reads the Common Log Format and all that extend it: anything, [time] "request" status, anything.
func (p *parser) common(line []byte, e *Entry) bool {
	for open := 0; ; open++ {
		next := bytes.IndexByte(line[open:], '[')
		if next < 0 {
			return false
		}
		open += next
		unix, length, ok := p.clock.written(line[open+1:])
		if !ok {
			continue
		}
		rest, ok := bytes.CutPrefix(line[open+1+length:], []byte(`] "`))
		end := closingQuote(rest)
		if !ok || end < 0 || end+2 >= len(rest) {
			return false
		}
		tail := rest[end+2:]
		if e.Status = parseStatus(tail); e.Status == 0 {
			return false
		}
		e.Time, e.Cached = unix, saysHit(tail)
		e.setHost(virtualHost(line[:open]))
		return e.setRequest(rest[:end]) || e.Status >= 400
	}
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
		if word := before[start:end]; words >= 3 && !bytes.HasSuffix(word, []byte(",")) {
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

// saysHit looks for nginx's $upstream_cache_status, or the like, among the fields after the status.
func saysHit(tail []byte) bool {
	for at := 1; at < len(tail); at++ {
		next := bytes.IndexByte(tail[at:], 'I') // rarer than H in a user agent
		if next < 0 {
			break
		}
		at += next
		if at < 2 || !bytes.HasPrefix(tail[at-1:], []byte("HIT")) {
			continue
		}
		before, after := rune(tail[at-2]), tail[at+2:]
		if (isSeparator(before) || before == '=' || before == ':') && (len(after) == 0 || isSeparator(rune(after[0]))) {
			return true
		}
	}
	return false
}

// loose reads any other line that holds a time, a request and a status, in any order.
func (p *parser) loose(line []byte, e *Entry) (kind, bool) {
	start, end := findRequest(line)
	if start < 0 {
		return 0, false
	}
	before, request, after := line[:start], line[start:end], line[end:]
	if bytes.HasSuffix(before, []byte(`request: "`)) { // nginx and PHP-FPM quote the request in their error logs
		return 0, false
	}
	e.setRequest(request)
	if e.Time = p.timeAround(before, after); e.Time == 0 {
		return 0, false
	}
	quoted, hasProtocol := bytes.HasPrefix(after, []byte(`"`)), bytes.Contains(request, []byte(" HTTP/"))
	if status, ok := haproxyStatus(before); ok {
		e.Status, e.Cached = status, bytes.Contains(before, []byte("/<CACHE> "))
		return haproxy, true
	}
	if quoted && !hasProtocol && bytes.HasPrefix(after, []byte(`" `)) && parseStatus(after[2:]) != 0 {
		e.Status = parseStatus(after[2:])
		return fpm, true
	}
	if isLoadBalancer(before) {
		e.Status = nthStatus(before, 8)
		return loadBalancer, true
	}
	e.Status, e.Cached = nearestStatus(before, after), saysHit(after)
	return custom, e.Status != 0 || hasProtocol && quoted && len(after) > 2
}

func (p *parser) timeAround(before, after []byte) uint32 {
	if unix, ok := p.clock.find(before); ok {
		return unix
	}
	if unix, ok := p.clock.find(after); ok {
		return unix
	}
	if unix, ok := findEpoch(before); ok {
		return unix
	}
	return p.wrapperTime
}

// findRequest locates a method and target, with the protocol if it follows. It also takes ALB's "- http://host:80- -".
func findRequest(line []byte) (start, end int) {
	for at := 0; at < len(line); at++ {
		if at > 0 && !isSeparator(rune(line[at-1])) || line[at] != '-' && (line[at] < 'A' || line[at] > 'Z') {
			continue
		}
		method, target, _ := bytes.Cut(line[at:min(at+len("PROPPATCH http"), len(line))], []byte(" "))
		if at > 0 && line[at-1] == '"' && string(method) == "-" && bytes.HasPrefix(target, []byte("http")) {
			return at, at + 1
		}
		if isKnownMethod(method) && isTarget(target) {
			return at, requestEnd(line, at, at+len(method)+1)
		}
	}
	return -1, -1
}

func isTarget(text []byte) bool {
	return len(text) > 0 && (text[0] == '/' || text[0] == '*' || bytes.HasPrefix(text, []byte("http")))
}

func requestEnd(line []byte, start, target int) int {
	if start > 0 && line[start-1] == '"' {
		if length := closingQuote(line[target:]); length >= 0 {
			return target + length
		}
	}
	stops := " \t|'"
	if start > 0 && (line[start-1] == ',' || line[start-1] == ';') {
		stops += string(line[start-1 : start])
	}
	wordEnd := func(from int) int {
		if length := bytes.IndexAny(line[from:], stops); length >= 0 {
			return from + length
		}
		return len(line)
	}
	end := wordEnd(target)
	if bytes.HasPrefix(line[end:], []byte(" HTTP/")) {
		return wordEnd(end + 1)
	}
	return end
}

func isKnownMethod(word []byte) bool {
	switch string(word) {
	case "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT", "PURGE", "BAN", "PRI",
		"PROPFIND", "PROPPATCH", "MKCOL", "COPY", "MOVE", "LOCK", "UNLOCK", "REPORT", "SEARCH":
		return true
	}
	return false
}

// haproxyStatus finds the status after HAProxy's five timers, as in 10/0/30/69/109.
func haproxyStatus(before []byte) (uint16, bool) {
	afterTimers := false
	for word := range bytes.FieldsSeq(before) {
		if afterTimers {
			return parseStatus(word), true
		}
		afterTimers = bytes.Count(word, []byte("/")) == 4 && len(bytes.Trim(word, "+-/0123456789")) == 0
	}
	return 0, false
}

// isLoadBalancer spots the client address and port that AWS load balancers write after their own name.
func isLoadBalancer(before []byte) bool {
	words := 0
	for word := range bytes.FieldsSeq(before) {
		if words++; words == 4 {
			_, err := netip.ParseAddrPort(string(word))
			return err == nil && bytes.Count(before, []byte(" ")) >= 11
		}
	}
	return false
}

// nthStatus gives the first status from word n on.
func nthStatus(text []byte, n int) uint16 {
	for word := range bytes.FieldsSeq(text) {
		if n--; n <= 0 && len(word) == 3 && parseStatus(word) != 0 {
			return parseStatus(word)
		}
	}
	return 0
}

// nearestStatus takes the word after the request if it is a status, else the first status on the line.
func nearestStatus(before, after []byte) uint16 {
	isStatus := func(word []byte) bool { return len(word) == 3 && parseStatus(word) != 0 && word[0] <= '5' }
	for word := range bytes.FieldsFuncSeq(after, isSeparator) {
		if isStatus(word) {
			return parseStatus(word)
		}
		break
	}
	for _, side := range [][]byte{before, after} {
		for word := range bytes.FieldsFuncSeq(side, isSeparator) {
			if word = bytes.TrimPrefix(word, []byte("status=")); isStatus(word) {
				return parseStatus(word)
			}
		}
	}
	return 0
}

// scattered reads a line whose method and target are fields of their own, as in CSV or "GET" "example.com" "/".
func (p *parser) scattered(line []byte, e *Entry) bool {
	for word := range bytes.FieldsFuncSeq(line, isSeparator) {
		switch {
		case e.Method == nil && isKnownMethod(word):
			e.Method = word
		case e.Method != nil && e.Path == nil:
			e.setTarget(word)
		}
	}
	if e.Path == nil || bytes.Contains(line, []byte(`request: "`)) {
		return false
	}
	before, after, _ := bytes.Cut(line, e.Method)
	e.Time, e.Status = p.timeAround(before, after), nearestStatus(after, before)
	return e.Time != 0 && e.Status != 0
}
