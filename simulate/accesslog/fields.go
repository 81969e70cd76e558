package accesslog

import (
	"bytes"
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
	fieldQuery
	fieldMethod
	fieldStatus
	fieldOtherStatus
	fieldHost
	fieldOtherHost
	fieldCache
	fieldInner // a whole line of another format
	fieldCount
)

// fieldNamed knows the names of nginx's variables, W3C's columns and the usual JSON keys. It ignores case and punctuation.
func fieldNamed(parts ...[]byte) field {
	var name [32]byte
	length := 0
	for _, part := range parts {
		for _, b := range part {
			if !isLetter(b) && !isDigit(b) {
				continue
			}
			if length == len(name) {
				return ignored
			}
			name[length] = b | 0x20
			length++
		}
	}
	switch string(name[:length]) {
	case "timelocal", "timeiso8601", "timeiso", "startutc", "starttime", "edgestarttimestamp", "msec", "timemsec",
		"requesttimestamp", "requestdate", "accesstime", "localtime", "isotime", "iso8601":
		return fieldTime
	case "time", "timestamp", "ts", "t", "datetime", "startlocal", "eventtime", "logtime", "timegenerated",
		"realtimetimestamp", "timestampms", "requesttimeepoch":
		return fieldOtherTime
	case "date":
		return fieldDate
	case "request", "req", "requestline", "httprequest", "firstline":
		return fieldRequest
	case "requesturi", "requesturl", "requri", "requrl", "url", "urloriginal", "urlfull", "originaluri", "fullurl",
		"clientrequesturi", "originalrequesturiwithargs", "httpurl", "httpuri", "httptarget", "httprequesturi", "csuri":
		return fieldTarget
	case "uri", "path", "requestpath", "reqpath", "urlpath", "uripath", "httppath", "csuristem", "documenturi", "clientrequestpath":
		return fieldPath
	case "script", "scriptname", "fastcgiscriptname":
		return fieldScript
	case "query", "args", "querystring", "urlquery", "uriquery", "requestquery", "csuriquery", "qs":
		return fieldQuery
	case "method", "requestmethod", "reqmethod", "httpmethod", "httprequestmethod", "verb", "httpverb", "csmethod", "clientrequestmethod":
		return fieldMethod
	case "status", "statuscode", "httpstatus", "httpstatuscode", "responsestatus", "responsecode", "responsestatuscode",
		"httpresponsestatuscode", "downstreamstatus", "edgeresponsestatus", "scstatus", "elbstatuscode", "respstatus":
		return fieldStatus
	case "response", "code", "httpcode", "upstreamstatus":
		return fieldOtherStatus
	case "httphost", "requesthost", "vhost", "virtualhost", "xhostheader", "clientrequesthost", "urldomain", "authority":
		return fieldHost
	case "host", "cshost", "servername", "domain":
		return fieldOtherHost
	case "upstreamcachestatus", "cachestatus", "cache", "cachehit", "xedgeresulttype", "cachecachestatus", "xcache":
		return fieldCache
	case "log", "message", "msg", "textpayload", "line", "body":
		return fieldInner
	}
	return ignored
}

// fields holds the named values of one line.
type fields [fieldCount][]byte

// set keeps the first value that says something.
func (f *fields) set(meaning field, value []byte) {
	if isBlank(f[meaning]) {
		f[meaning] = value
	}
}

// entry fills e from the fields. A time is needed, and either a request or the status of a broken one.
func (p *parser) entry(f *fields, e *Entry) bool {
	e.setHost(f[fieldOtherHost])
	f.request(e)
	e.setHost(f[fieldHost])
	if e.Status = parseStatus(f[fieldStatus]); e.Status == 0 {
		e.Status = parseStatus(f[fieldOtherStatus])
	}
	e.Cached = isHit(f[fieldCache])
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
		if e.setTarget(f[meaning]); len(e.Path) > 0 {
			break
		}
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

// isHit leaves out revalidated and refreshed copies, for which the origin was asked.
func isHit(status []byte) bool {
	for _, word := range [...]string{"hit", "true", "stale", "updating", "tcp_hit", "originshieldhit"} {
		if bytes.EqualFold(status, []byte(word)) {
			return true
		}
	}
	return false
}
