// Package pasted reads what people copy from a server: phpinfo(), php -i, and dumps of opcache_get_status().
//
// Such text holds secrets, so only the rows about the caches leave this package, and no error quotes any of it.
package pasted

import (
	"html"
	"regexp"
	"strings"
	"sync"
)

// Facts is the cache data in a pasted text.
type Facts struct {
	PHP, APCu string // versions; empty if not shown
	SAPI      string // PHP's short name, such as fpm-fcgi; empty if not shown
	System    string // such as Linux or Windows
	Machine   string // such as x86_64

	MainINI    string
	ScannedINI []string
	Settings   []Setting // nil if the text shows none

	OPcacheLoaded bool
	// Figures holds opcache_get_status() by group and name, such as "memory_usage.free_memory". A flag is 0 or 1.
	Figures map[string]int64
	Scripts []Script
	// Garbled names a counter of a dump whose value is not a number, if there is one.
	Garbled string
}

// Setting is a directive as an ini string, in the request that printed it and before that request.
type Setting struct{ Name, Local, Master string }

// Script is one cached file.
type Script struct {
	Path                  string
	Bytes, Hits, LastUsed int64
}

// Read gives nil for a text that is none of the known kinds.
func Read(text string) *Facts {
	text = plain(text)
	if isInfo(text) {
		return readInfo(text)
	}
	if isDump(text) {
		return readDump(text)
	}
	return nil
}

// pattern compiles on first use, to keep every command's start quick.
func pattern(source string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) })
}

var (
	markup  = pattern(`(?i)<(?:td|pre|br|font)\b`)
	cellEnd = pattern(`(?i)</t[dh]>\s*`)
	rowEnd  = pattern(`(?i)</(?:tr|h[1-6]|p|div)>|<br\s*/?>`)
	tag     = pattern(`<[a-zA-Z/!][^>]*>`)
)

// plain turns a page into lines whose cells are parted by tabs, as a browser copies it.
func plain(text string) string {
	if markup().MatchString(text) {
		text = cellEnd().ReplaceAllString(text, "\t")
		text = rowEnd().ReplaceAllString(text, "\n")
		text = html.UnescapeString(tag().ReplaceAllString(text, ""))
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text)
}

func isCacheDirective(name string) bool {
	return strings.HasPrefix(name, "opcache.") || strings.HasPrefix(name, "apc.") || strings.HasPrefix(name, "realpath_cache_")
}
