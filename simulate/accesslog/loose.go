package accesslog

import (
	"bytes"
	"net/netip"
	"slices"
)

// loose reads any other line that holds a time, a request and a status, in any order.
func (p *parser) loose(line []byte, e *Entry) (kind, bool) {
	start, end := findRequest(line)
	if start < 0 {
		return 0, false
	}
	before, request, after := line[:start], line[start:end], line[end:]
	if isMessage(before) {
		return 0, false
	}
	e.setRequest(request)
	e.Time = p.timeAround(before, after)
	if e.Time == 0 {
		return 0, false
	}
	e.Cached = saysHit(before) || saysHit(bytes.TrimPrefix(after, []byte(`"`)))
	quoted, hasProtocol := bytes.HasPrefix(after, []byte(`"`)), bytes.Contains(request, []byte(" HTTP/"))
	if status, ok := haproxyStatus(before); ok {
		e.Status, e.Cached = status, e.Cached || bytes.Contains(before, []byte("/<CACHE> ")) || capturesHit(before)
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
	e.Status = nearestStatus(before, after)
	trimmed := bytes.TrimRight(before, ` "`)
	lastWord := trimmed[bytes.LastIndexAny(trimmed, ` "`)+1:]
	if e.Host == nil && isHostName(lastWord) {
		e.setHost(lastWord)
	}
	cutOff := len(after) <= 2 || bytes.HasSuffix(before, []byte(`] "`))
	return custom, e.Status != 0 || hasProtocol && quoted && !cutOff
}

// isMessage reports whether the start of a line is that of an error message, which may well quote a request.
func isMessage(start []byte) bool {
	for _, mark := range [...]string{`request: "`, "ERROR", "WARN", "NOTICE", "CRITICAL", "Exception", "error]", "[warn]", "PHP message"} {
		if bytes.Contains(start, []byte(mark)) {
			return true
		}
	}
	return false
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
		method, target, _ := bytes.Cut(line[at:min(at+len("PROPPATCH https:"), len(line))], []byte(" "))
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
	return len(text) > 0 && (text[0] == '/' || text[0] == '*' || bytes.HasPrefix(text, []byte("http:")) || bytes.HasPrefix(text, []byte("https:")))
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

// capturesHit looks into the response headers that HAProxy has captured, as in {text/html|HIT}.
func capturesHit(before []byte) bool {
	start, end := bytes.LastIndexByte(before, '{'), bytes.LastIndexByte(before, '}')
	return 0 <= start && start < end && slices.ContainsFunc(bytes.Split(before[start+1:end], []byte("|")), isHit)
}

// isLoadBalancer spots the client address and port that AWS load balancers write after their own name.
func isLoadBalancer(before []byte) bool {
	words := 0
	for word := range bytes.FieldsSeq(before) {
		words++
		if words == 4 {
			_, err := netip.ParseAddrPort(string(word))
			return err == nil && bytes.Count(before, []byte(" ")) >= 11
		}
	}
	return false
}

// nthStatus gives the first status from word n on.
func nthStatus(text []byte, n int) uint16 {
	for word := range bytes.FieldsSeq(text) {
		n--
		if n <= 0 && len(word) == 3 && parseStatus(word) != 0 {
			return parseStatus(word)
		}
	}
	return 0
}

// nearestStatus takes the word after the request if it is a status, else the first status on the line.
func nearestStatus(before, after []byte) uint16 {
	for word := range bytes.FieldsFuncSeq(after, isSeparator) {
		if isStatus(word) {
			return parseStatus(word)
		}
		break
	}
	for _, side := range [][]byte{before, after} {
		for word := range bytes.FieldsFuncSeq(side, isSeparator) {
			if code := withoutLabel(word); isStatus(code) {
				return parseStatus(code)
			}
		}
	}
	return 0
}

func isStatus(word []byte) bool { return len(word) == 3 && parseStatus(word) != 0 && word[0] <= '5' }

// withoutLabel gives the 200 of status=200, and of Squid's TCP_MISS/200.
func withoutLabel(word []byte) []byte {
	if bytes.HasPrefix(word, []byte("TCP_")) {
		return word[bytes.IndexByte(word, '/')+1:]
	}
	return bytes.TrimPrefix(word, []byte("status="))
}
