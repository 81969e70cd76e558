package accesslog

import (
	"bytes"
	"net/netip"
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
	if last := bytes.TrimRight(before, ` "`); e.Host == nil && isHostName(last[bytes.LastIndexAny(last, ` "`)+1:]) {
		e.setHost(last[bytes.LastIndexAny(last, ` "`)+1:])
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
	if e.Path == nil {
		return p.broken(line, e)
	}
	before, after, _ := bytes.Cut(line, e.Method)
	if isMessage(before) {
		return false
	}
	e.Time, e.Status = p.timeAround(before, after), nearestStatus(after, before)
	return e.Time != 0 && e.Status != 0
}

// broken reads a line of a custom format whose request never arrived whole.
func (p *parser) broken(line []byte, e *Entry) bool {
	const badRequest, timedOut = 400, 408
	for _, mark := range [...]string{`"<BADREQ>"`, `"\x`, `"-"`, `""`} {
		if before, after, found := bytes.Cut(line, []byte(mark)); found && !isMessage(before) {
			e.Time, e.Status = p.timeAround(before, after), nearestStatus(before, after)
			if status, ok := haproxyStatus(before); ok {
				e.Status = status
			}
			return e.Time != 0 && (e.Status == badRequest || e.Status == timedOut)
		}
	}
	return false
}
