package rules

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "unknown-directive",
		Title:    "No directive has this name",
		Severity: Error,
		Explanation: "PHP ignores a name that it does not know, without a message. Names are case-sensitive, and APCu's start with " +
			"apc., not apcu.",
		Bad:      Example{Text: "opcache.memory_consumtion=256"},
		Good:     Example{Text: "opcache.memory_consumption=256"},
		lineOnly: true,
		check:    checkUnknownDirective,
	})
}

func checkUnknownDirective(p *pass) {
	for _, a := range p.Assignments {
		if a.Directive != nil || a.Fate == directives.Lost || a.Reason == directives.NoValue || a.Reason == directives.WrongSyntax ||
			!resemblesCacheName(a.Name) || visibleName(a.Name) != a.Name || len(directives.History(a.Name)) > 0 {
			continue
		}
		message := "this line does nothing: there is no setting " + a.Name
		if meant := directives.Suggest(a.Name, p.Target); meant != "" {
			p.onName(a, message, "did you mean "+meant+"?")
		} else if lower := strings.ToLower(a.Name); directives.IsCacheName(lower) || strings.HasPrefix(lower, "apcu.") {
			p.onName(a, message, "remove the line; apctune directives lists the names")
		}
	}
}

// resemblesCacheName spares the rest of a php.ini the search for a near name.
func resemblesCacheName(name string) bool {
	name = strings.ToLower(name)
	prefix, _, dotted := strings.Cut(name, ".")
	switch {
	case strings.HasPrefix(name, "#"), strings.HasPrefix(name, "/"), strings.Contains(name, " "):
		return false // a comment in another language's style
	case strings.HasPrefix(name, "apc"), strings.HasPrefix(name, "real"), strings.HasPrefix(name, "mysqlnd_q"):
		return true
	case strings.HasPrefix(name, "op"):
		return !strings.HasPrefix(name, "open")
	case dotted:
		return strings.Contains(prefix, "cach") && !slices.Contains([]string{"xcache", "wincache", "memcache", "memcached"}, prefix)
	}
	return slices.Contains([]string{"memory_consumption", "interned_strings_buffer", "max_accelerated_files", "validate_timestamps",
		"revalidate_freq", "jit_buffer_size", "shm_size"}, name)
}
