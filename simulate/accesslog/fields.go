package accesslog

import (
	"bytes"
	"cmp"
)

// field is the meaning of a named value. Where two fields give the same thing, the earlier is preferred.
type field uint8

const (
	ignored field = iota
	fieldTime
	fieldOtherTime // such as the time of logging
	fieldDate
	fieldRequest // "GET /path HTTP/1.1", or only the target
	fieldTarget  // as the client sent it
	fieldPath    // perhaps rewritten, and perhaps without the query
	fieldScript
	fieldOtherTarget // only guessed from its name or its look
	fieldQuery
	fieldMethod
	fieldStatus
	fieldOtherStatus
	fieldHost
	fieldOtherHost
	fieldCacheFlag // a cache's status, or true for a hit
	fieldOtherText // may hold any word, as a user agent does
	fieldInner     // a whole line of another format
	fieldCount
)

// fields holds the named values of one line.
type fields [fieldCount][]byte

// set keeps the first value that says something. A hit in any cache counts, under whatever name it is logged.
func (f *fields) set(meaning field, value []byte) {
	switch meaning {
	case ignored, fieldCacheFlag, fieldOtherStatus:
		if isHit(value) || meaning == fieldCacheFlag && isYes(value) {
			f[fieldCacheFlag] = value
		}
		if meaning != fieldOtherStatus || parseStatus(value) == 0 {
			return
		}
	}
	if isBlank(f[meaning]) {
		f[meaning] = value
	}
}

// entry fills e from the fields. A time is needed, and either a request or the status of a broken one.
func (p *parser) entry(f *fields, e *Entry) bool {
	e.setHost(f[fieldOtherHost])
	f.request(e)
	e.setHost(f[fieldHost])
	e.Status = cmp.Or(parseStatus(f[fieldStatus]), parseStatus(f[fieldOtherStatus]))
	e.Cached = f[fieldCacheFlag] != nil
	e.Time = p.timeOf(f)
	if len(e.Path) > 0 {
		return e.Time != 0
	}
	hasRequest := f[fieldRequest] != nil || f[fieldTarget] != nil || f[fieldPath] != nil
	return e.Time != 0 && hasRequest && e.Status != 0
}

func (f *fields) request(e *Entry) {
	e.Method = f[fieldMethod]
	if e.setRequest(f[fieldRequest]) {
		return
	}
	for _, meaning := range [...]field{fieldTarget, fieldRequest, fieldPath, fieldScript} {
		e.setTarget(f[meaning])
		if len(e.Path) > 0 {
			break
		}
	}
	if len(e.Path) == 0 && isKnownMethod(e.Method) && (f[fieldStatus] != nil || f[fieldOtherStatus] != nil) {
		e.setTarget(f[fieldOtherTarget])
	}
	if len(e.Query) == 0 {
		e.setQuery(f[fieldQuery])
	}
}

func (p *parser) timeOf(f *fields) uint32 {
	for _, value := range [...][]byte{f[fieldTime], f[fieldOtherTime], f[fieldDate]} {
		if unix, ok := p.clock.parse(bytes.TrimPrefix(value, []byte("["))); ok {
			return unix
		}
	}
	var joined [64]byte
	if unix, ok := p.clock.parse(append(append(append(joined[:0], f[fieldDate]...), ' '), f[fieldOtherTime]...)); ok {
		return unix
	}
	return p.wrapperTime
}
