package migrate

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/internal/words"
)

// blacklistOf converts a list of patterns, each of which either becomes a line of OPcache's blacklist or does not.
func blacklistOf(separator string, convert func(pattern string) (line string, ok bool)) conversion {
	return func(m *migration, old Old) {
		var converted int
		var left []string
		for pattern := range strings.SplitSeq(old.Value, separator) {
			if line, ok := convert(pattern); ok && pattern != "" && words.Safe(line) == line {
				m.Blacklist = append(m.Blacklist, line)
				converted++
			} else if pattern != "" {
				left = append(left, pattern)
			}
		}
		reason := "OPcache has a blacklist of path prefixes and globs instead, in a file of its own."
		switch {
		case len(left) > 0:
			reason += fmt.Sprintf(" It can only exclude, and cannot express: %s", strings.Join(left, " "))
		case converted == 0:
			reason = "It is empty, so OPcache needs no blacklist."
		}
		m.drop(old, reason)
	}
}

// anywhere lets a pattern match from any point of a path, since a blacklist line matches from its start.
func anywhere(glob string) string { return "/**" + strings.TrimLeft(glob, "*") }

// fromRegexp takes an exclusion of apc.filters made of literal text, dots and anchors.
func fromRegexp(pattern string) (string, bool) {
	if strings.HasPrefix(pattern, "+") {
		return "", false
	}
	rest, anchored := strings.CutPrefix(strings.TrimSuffix(strings.TrimPrefix(pattern, "-"), "$"), "^")
	if plain := strings.NewReplacer(`\.`, "", `\-`, "", ".*", "").Replace(rest); strings.Trim(plain, "/.") == "" || strings.ContainsAny(plain, `\^$|?*+()[]{}`) {
		return "", false
	}
	glob := strings.NewReplacer(`\.`, ".", `\-`, "-", ".*", "**", ".", "?").Replace(rest)
	if anchored && !strings.HasPrefix(glob, "*") {
		return glob, strings.HasPrefix(glob, "/")
	}
	return anywhere(glob), true
}

// fromGlob takes an exclusion of eaccelerator.filter, whose * crosses slashes.
func fromGlob(pattern string) (string, bool) {
	glob, excludes := strings.CutPrefix(pattern, "!")
	usable := excludes && strings.Trim(glob, "*/") != "" && !strings.ContainsAny(glob, `[]\`)
	glob = strings.ReplaceAll(glob, "*", "**")
	if !strings.HasPrefix(glob, "/") {
		glob = anywhere(glob)
	}
	return glob, usable
}

// fromFileName takes a name in wincache.ignorelist, which holds in any folder. The drive is a guess.
func fromFileName(name string) (string, bool) { return `C:\**\` + name, true }
