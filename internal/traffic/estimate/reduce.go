package estimate

import (
	"bytes"

	"github.com/apctune/apctune/simulate/accesslog"
)

// HTTP statuses. Importing net/http for them would slow every start.
const firstRedirect, notModified, notFound = 300, 304, 404

// Reduce appends the entry's URL with * for each part that cannot change which scripts load, or nothing if no script
// ran. It is safe for concurrent use.
func (a *App) Reduce(dst []byte, e *accesslog.Entry) []byte {
	const maxSegments, maxParameters = 4, 6
	if !a.basis.admits(e) || e.Static() {
		return dst
	}
	script := max(accesslog.ScriptEnd(e.Path), 0)
	dst = append(dst, e.Path[:script]...)
	segments := 0
	for segment := range bytes.SplitSeq(e.Path[script:], []byte("/")) {
		segments++
		if segments > 1 && segments <= 1+maxSegments {
			dst = a.appendKnown(append(dst, '/'), segment)
		}
	}
	separator, parameters := byte('?'), 0
	for name, value := range accesslog.Parameters(e.Query) {
		if parameters < maxParameters && selectsCode(name) {
			dst = a.appendKnown(append(append(append(dst, separator), name...), '='), value)
			separator, parameters = '&', parameters+1
		}
	}
	return dst
}

// appendKnown keeps the known words of a value such as Special:Search or site%2Flogin, with colons between them.
func (a *App) appendKnown(dst, value []byte) []byte {
	const maxWords = 3
	for words := 0; words < maxWords; words++ {
		var word []byte
		word, value = cutWord(value)
		switch {
		case len(word) == 0:
		case !a.basis.knows(word):
			return append(dst, '*')
		default:
			dst = append(dst, word...)
			if len(value) > 0 {
				dst = append(dst, ':')
			}
		}
	}
	return dst
}

func cutWord(value []byte) (word, rest []byte) {
	for at, b := range value {
		switch b {
		case ':', '/', '|':
			return value[:at], value[at+1:]
		case '%':
			return value[:at], value[min(at+len("%2F"), len(value)):]
		}
	}
	return value, nil
}

// selectsCode names the parameters by which front controllers commonly pick a controller.
func selectsCode(name []byte) bool {
	switch string(bytes.TrimPrefix(name, []byte("_"))) {
	case "action", "do", "task", "page", "title", "module", "controller", "route", "r", "q", "option", "view", "call",
		"list", "meta", "prop", "format", "feed", "rest_route", "mod", "act", "op", "c", "a", "m", "method", "cmd", "rsd":
		return true
	}
	return false
}
