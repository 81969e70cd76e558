package opcache

import (
	"slices"
	"strings"
)

func blacklisted(entries []string, path string) bool {
	return slices.ContainsFunc(entries, func(entry string) bool { return matchesPrefix(entry, path) })
}

// matchesPrefix matches an entry against the start of a path. ? and * stop at a slash, and ** does not.
func matchesPrefix(entry, path string) bool {
	if !strings.ContainsAny(entry, "*?") {
		return strings.HasPrefix(path, entry)
	}
	// reached[n] says that the entry so far matches the first n bytes, which keeps many stars from taking long.
	reached := make([]bool, len(path)+1)
	reached[0] = true
	for i := 0; i < len(entry); i++ {
		if entry[i] == '*' {
			crosses := strings.HasPrefix(entry[i:], "**")
			for n := range len(path) {
				reached[n+1] = reached[n+1] || reached[n] && (crosses || path[n] != '/')
			}
			continue
		}
		for n := len(path); n > 0; n-- {
			reached[n] = reached[n-1] && (path[n-1] == entry[i] || entry[i] == '?' && path[n-1] != '/')
		}
		reached[0] = false
	}
	return slices.Contains(reached, true)
}
