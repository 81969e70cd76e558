package accesslog

import "bytes"

// fieldNamed knows the names of nginx's variables, W3C's columns and the usual JSON keys. It ignores case and punctuation.
func fieldNamed(parts ...[]byte) field {
	var buffer [48]byte
	name := buffer[:0]
	for _, part := range parts {
		for _, b := range part {
			if len(name) == len(buffer) {
				return ignored
			}
			if isLetter(b) || isDigit(b) {
				name = append(name, b|0x20)
			}
		}
	}
	if meaning := knownField(name); meaning != ignored || len(parts) > 1 {
		return meaning
	}
	return guessedField(name)
}

func knownField(name []byte) field {
	switch string(name) {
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
		"clientrequesturi", "originalrequesturiwithargs",
		"httpurl", "httpuri", "httptarget", "xenvoyoriginpath", "xenvoyoriginalpath", "httprequesturi", "csuri":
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
	case "upstreamcachestatus", "cachestatus", "cache", "xedgeresulttype", "cachecachestatus", "xcache", "cached", "fromcache", "hit":
		return fieldCacheFlag
	case "agent", "ua", "httpuseragent", "useragent", "httpreferer", "referer", "remoteuser":
		return fieldOtherText
	case "log", "message", "msg", "textpayload", "line", "body":
		return fieldInner
	}
	return ignored
}

// guessedField goes by the words in a name, as in x-envoy-origin-path or cdn_cache_hit.
func guessedField(name []byte) field {
	has := func(words ...string) bool {
		for _, word := range words {
			if bytes.Contains(name, []byte(word)) {
				return true
			}
		}
		return false
	}
	endsIn := func(word string) bool { return bytes.HasSuffix(name, []byte(word)) }
	switch {
	// PHP itself answers from Drupal's, Symfony's and the plugins' page caches.
	case has("refer", "user", "cookie", "drupal", "symfony", "wpcache", "opcache"):
		return fieldOtherText
	case (endsIn("hit") || endsIn("hits")) && has("cache", "obj"):
		return fieldCacheFlag
	case (endsIn("path") || endsIn("uri") || endsIn("url")) && !has("file", "upstream", "redirect", "root"):
		return fieldOtherTarget
	case (endsIn("status") || endsIn("statuscode")) && !has("cache"):
		return fieldOtherStatus
	}
	return ignored
}
