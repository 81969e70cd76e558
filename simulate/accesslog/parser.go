package accesslog

import (
	"bytes"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// kind is a family of log formats.
type kind uint8

const (
	common kind = iota
	fpm
	jsonLines
	w3c
	namedPairs
	haproxy
	loadBalancer
	custom
	given
	kindCount
)

var kindNames = [kindCount]string{
	common: "common or combined", fpm: "PHP-FPM", jsonLines: "JSON", w3c: "W3C extended", namedPairs: "named fields",
	haproxy: "HAProxy", loadBalancer: "AWS load balancer", custom: "custom text", given: "the given format",
}

// maxWrappers allows for a log shipper round a container runtime round a server.
const maxWrappers = 3

// parser reads the lines of one chunk. It decides on each line afresh, as one file may mix formats.
type parser struct {
	format      *Format
	columns     []field // from the latest #Fields line
	clock       clock
	latest      latestTime
	wrapperTime uint32   // stands in for a time that the line itself lacks
	scratch     []byte   // unescaped values of this line
	pieces      []byte   // the start of a line that a container runtime has split
	words       [][]byte // reused from line to line
}

// outcome is what a line turned out to be.
type outcome uint8

const (
	unreadable outcome = iota
	isEntry
	noEntry // a blank line, a directive or the start of a split line
)

func (p *parser) parse(line []byte, e *Entry) (kind, outcome) {
	*e, p.wrapperTime, p.scratch = Entry{}, 0, p.scratch[:0]
	if len(line) == 0 {
		return 0, noEntry
	}
	if line[0] == '#' && isDirective(line) {
		if names, ok := bytes.CutPrefix(line, []byte(columnsDirective)); ok {
			p.columns = parseColumns(names)
		}
		return 0, noEntry
	}
	if inner, partial, ok := p.unwrap(line); ok {
		if partial || len(p.pieces) > 0 {
			p.pieces = append(p.pieces, inner...)
			inner = p.pieces
		}
		if partial {
			return 0, noEntry
		}
		p.pieces = p.pieces[:0]
		line = chunk.Trim(inner)
		if len(line) == 0 {
			return 0, noEntry
		}
	}
	if kind, ok := p.recognise(line, e, 0); ok {
		return kind, isEntry
	}
	return 0, unreadable
}

func isDirective(line []byte) bool {
	name, _, _ := bytes.Cut(line, []byte(":"))
	switch string(name) {
	case "#Fields", "#Version", "#Software", "#Date", "#Start-Date", "#End-Date", "#Remark":
		return true
	}
	return false
}

// recognise tries the formats from the strictest to the loosest.
func (p *parser) recognise(line []byte, e *Entry, wrappers int) (kind, bool) {
	if p.format != nil {
		if p.formatted(line, e) {
			return given, true
		}
		*e = Entry{}
	}
	if len(line) > 2 && line[0] == '"' && closingQuote(line[1:]) == len(line)-2 && wrappers < maxWrappers { // a line as a JSON string
		return p.recognise(p.unescape(line[1:len(line)-1]), e, wrappers+1)
	}
	if line[0] == '{' {
		return p.json(line, e, wrappers)
	}
	if p.format != nil {
		return 0, false
	}
	if p.columns != nil && p.row(line, e) {
		return w3c, true
	}
	*e = Entry{}
	if p.common(line, e) {
		return common, true
	}
	*e = Entry{}
	if start := bytes.Index(line, []byte(`{"`)); start > 0 && line[len(line)-1] == '}' {
		p.notePrefix(line[:start])
		if kind, ok := p.json(line[start:], e, wrappers); ok && e.Status != 0 {
			return kind, true
		}
		*e = Entry{}
	}
	return p.freeText(line, e)
}

func (p *parser) freeText(line []byte, e *Entry) (kind, bool) {
	if kind, ok := p.loose(line, e); ok {
		return kind, true
	}
	*e = Entry{}
	var f fields
	pairs(line, &f)
	if f[fieldStatus] != nil {
		p.notePrefix(line)
		if p.entry(&f, e) {
			return namedPairs, true
		}
	}
	*e = Entry{}
	return custom, p.scattered(line, e)
}

func (p *parser) notePrefix(prefix []byte) {
	if unix, ok := p.clock.find(prefix); ok {
		p.wrapperTime = unix
	}
}

// json reads an object that is either an entry or an envelope round a line.
func (p *parser) json(line []byte, e *Entry, wrappers int) (kind, bool) {
	var f fields
	// Caddy's error logger repeats the request that its access logger has too.
	if p.object(line, nil, 1, &f) != nil || bytes.Contains(line, []byte("http.log.error")) {
		return 0, false
	}
	own := p.format == nil && p.entry(&f, e)
	if own && e.Status != 0 {
		return jsonLines, true
	}
	if inner := chunk.Trim(f[fieldInner]); len(inner) > 0 && wrappers < maxWrappers {
		*e, p.wrapperTime = Entry{}, p.timeOf(&f)
		return p.recognise(inner, e, wrappers+1)
	}
	return jsonLines, own
}
