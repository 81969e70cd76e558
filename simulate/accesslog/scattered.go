package accesslog

import (
	"bytes"
	"cmp"
	"slices"
)

// scattered reads a line whose method and target are fields of their own, as in CSV or GET https example.com "/".
func (p *parser) scattered(line []byte, e *Entry) bool {
	p.words = slices.AppendSeq(p.words[:0], bytes.FieldsFuncSeq(line, isSeparator))
	words := p.words
	method := slices.IndexFunc(words, isKnownMethod)
	if method < 0 {
		return p.broken(line, e)
	}
	target := findTarget(words, method)
	if target < 0 {
		return p.broken(line, e)
	}
	before, after, _ := bytes.Cut(line, words[method])
	if isMessage(before) {
		return false
	}
	// The host stands between the two, or just before them.
	for _, word := range words[max(min(method, target)-1, 0):max(method, target)] {
		if isHostName(word) {
			e.setHost(word)
		}
	}
	host, path := cutHost(words[target])
	e.setHost(host)
	e.setTarget(path)
	e.Method, e.Time, e.Cached = words[method], p.timeAround(before, after), saysHit(line)
	e.Status = statusAround(words[:min(method, target)], words[min(method, target):], max(target-method, method-target))
	return e.Time != 0 && e.Status != 0
}

// findTarget takes a path that stands right before the method, or else the first URL after it, or else any path.
func findTarget(words [][]byte, method int) int {
	isPath := func(word []byte) bool { return word[0] == '/' }
	if method > 0 && isPath(words[method-1]) {
		return method - 1
	}
	for i := method + 1; i < len(words); i++ {
		if _, path := cutHost(words[i]); isPath(path) || isTarget(path) && path[0] != '*' {
			return i
		}
	}
	return slices.IndexFunc(words, isPath)
}

// cutHost splits example.com/a, as $host$request_uri writes it. Any other word has no host.
func cutHost(word []byte) (host, rest []byte) {
	if slash := bytes.IndexByte(word, '/'); slash > 0 && isHostName(word[:slash]) {
		return word[:slash], word[slash:]
	}
	return nil, word
}

// statusAround takes the word after the request if it is a status, else the last status before the request, else the
// first after its start. The request's last word is rest[end].
func statusAround(before, rest [][]byte, end int) uint16 {
	var next, earlier, later uint16
	if end+1 < len(rest) && isStatus(rest[end+1]) {
		next = parseStatus(rest[end+1])
	}
	for _, word := range before {
		if code := withoutLabel(word); isStatus(code) {
			earlier = parseStatus(code)
		}
	}
	for _, word := range slices.Backward(rest) {
		if code := withoutLabel(word); isStatus(code) {
			later = parseStatus(code)
		}
	}
	return cmp.Or(next, earlier, later)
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
