package accesslog

import (
	"bytes"
	"iter"
)

// AppendURL appends the path and query as they were logged.
func (e *Entry) AppendURL(dst []byte) []byte {
	dst = append(dst, e.Path...)
	if len(e.Query) > 0 {
		dst = append(append(dst, '?'), e.Query...)
	}
	return dst
}

// Parameters yields the name and value of each parameter of a query, still percent-encoded.
func Parameters(query []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(name, value []byte) bool) {
		for len(query) > 0 {
			var pair []byte
			pair, query, _ = bytes.Cut(query, []byte("&"))
			if name, value, _ := bytes.Cut(pair, []byte("=")); len(name) > 0 && !yield(name, value) {
				return
			}
		}
	}
}

// ScriptEnd gives the length of the PHP script that a URL's path starts with, or -1: 6 for /x.php/a.js.
func ScriptEnd(path []byte) int {
	for from := 0; ; {
		dot := bytes.IndexByte(path[from:], '.')
		if dot < 0 {
			return -1
		}
		from += dot + 1
		if from+3 > len(path) || path[from]|0x20 != 'p' || path[from+1]|0x20 != 'h' {
			continue
		}
		extension, _, _ := bytes.Cut(path[from:min(from+len("phtml/"), len(path))], []byte("/"))
		numbered := len(extension) == 4 && isDigit(extension[3])
		if (len(extension) == 3 || numbered) && extension[2]|0x20 == 'p' || bytes.EqualFold(extension, []byte("phtml")) {
			return from + len(extension)
		}
	}
}
