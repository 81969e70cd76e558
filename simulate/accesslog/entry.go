package accesslog

import "bytes"

// Entry is one line of a log. Its slices are valid only during the call that it is passed to.
type Entry struct {
	Time   uint32 // Unix seconds
	Status uint16 // 0 if not logged
	Method []byte
	Host   []byte // without a port; empty if not logged
	Path   []byte // empty for a broken request, such as "-"
	Query  []byte
	Cached bool // a CDN or proxy answered from its cache
}

// Served reports whether the request was whole and got past any cache in front of the site.
func (e *Entry) Served() bool {
	const timedOut, droppedByNginx = 408, 444
	return len(e.Path) > 0 && !e.Cached && e.Status != timedOut && e.Status != droppedByNginx
}

// Static reports whether the path names a file that a web server sends by itself.
func (e *Entry) Static() bool {
	return hasStaticExtension(e.Path) && ScriptEnd(e.Path) < 0 && !isPageName(e.Path)
}

// hasStaticExtension leaves out .html, .xml and .json, which front controllers commonly answer.
func hasStaticExtension(path []byte) bool {
	var lower [len("webmanifest")]byte
	start := len(lower)
	for at := len(path) - 1; at >= 0 && path[at] != '.'; at-- {
		if start == 0 || at == 0 || path[at] == '/' {
			return false
		}
		start--
		lower[start] = path[at] | 0x20
	}
	switch string(lower[start:]) {
	case "css", "js", "mjs", "map", "wasm", "webmanifest", "txt", "swf",
		"jpg", "jpeg", "png", "gif", "ico", "svg", "svgz", "webp", "avif", "bmp", "tif", "tiff", "heic", "cur",
		"woff", "woff2", "ttf", "otf", "eot",
		"mp3", "mp4", "m4a", "m4v", "m4s", "m3u8", "ts", "ogg", "ogv", "wav", "webm", "avi", "mov", "flv", "flac", "vtt",
		"pdf", "doc", "docx", "xls", "xlsx", "ppt", "pptx", "odt", "epub",
		"zip", "gz", "tgz", "bz2", "xz", "7z", "rar", "tar", "iso", "exe", "dmg", "apk":
		return true
	}
	return false
}

// isPageName spots a wiki's page about a file, such as /wiki/File:Map.png.
func isPageName(path []byte) bool {
	return bytes.IndexByte(path[bytes.LastIndexByte(path, '/')+1:], ':') > 0
}

// setRequest takes "GET /path HTTP/1.1", with or without the protocol.
func (e *Entry) setRequest(request []byte) bool {
	end := 0
	for end < len(request) && isMethodByte(request[end]) {
		end++
	}
	if end < len("GET") || end == len(request) || request[end] != ' ' {
		return false
	}
	e.Method = request[:end]
	e.setTarget(withoutProtocol(request[end+1:]))
	return true
}

func withoutProtocol(target []byte) []byte {
	const usual = " HTTP/1.1"
	if end := len(target) - len(usual); end >= 0 && string(target[end:]) == usual {
		return target[:end]
	}
	if space := bytes.LastIndexByte(target, ' '); space >= 0 && bytes.HasPrefix(target[space+1:], []byte("HTTP/")) {
		return target[:space]
	}
	return target
}

// setTarget takes a path or an absolute URL.
func (e *Entry) setTarget(target []byte) {
	if len(target) == 0 {
		return
	}
	if target[0] != '/' {
		_, rest, absolute := bytes.Cut(target, []byte("://"))
		if !absolute {
			return
		}
		slash := bytes.IndexByte(rest, '/')
		if slash < 0 {
			slash = len(rest)
		}
		e.setHost(rest[:slash])
		target = rest[slash:]
		if len(target) == 0 {
			target = []byte("/")
		}
	}
	e.Path = target
	if mark := bytes.IndexByte(target, '?'); mark >= 0 {
		e.Path = target[:mark]
		e.setQuery(target[mark+1:])
	}
}

func (e *Entry) setQuery(query []byte) {
	if len(query) > 0 && query[0] == '?' {
		query = query[1:]
	}
	if !isBlank(query) {
		e.Query = query
	}
}

func (e *Entry) setHost(host []byte) {
	if colon := bytes.LastIndexByte(host, ':'); colon >= 0 && !bytes.HasSuffix(host, []byte("]")) {
		host = host[:colon]
	}
	if !isBlank(host) {
		e.Host = host
	}
}

func isBlank(value []byte) bool { return len(value) == 0 || len(value) == 1 && value[0] == '-' }

func isDigit(b byte) bool  { return b-'0' < 10 }
func isLetter(b byte) bool { return b|0x20-'a' < 26 }

func isMethodByte(b byte) bool { return b-'A' < 26 || b == '-' || b == '_' }

// parseStatus reads a status that text starts with, or gives 0.
func parseStatus(text []byte) uint16 {
	if len(text) < 3 || len(text) > 3 && (isDigit(text[3]) || text[3] == '.') {
		return 0
	}
	if status := number(text[:3]); status >= 100 {
		return uint16(status)
	}
	return 0
}

// number reads a few digits, or gives -1.
func number(digits []byte) (n int) {
	for _, b := range digits {
		if !isDigit(b) {
			return -1
		}
		n = n*10 + int(b-'0')
	}
	return n
}
