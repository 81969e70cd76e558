package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "unknown-directive",
		Title:    "No setting has this name",
		Severity: Error,
		Explanation: "PHP ignores a name that it does not know, without a message. Names are case-sensitive. The names of APCu's " +
			"settings start with \"apc.\", not with \"apcu.\". After 1,000 such lines, one finding counts the rest.",
		Bad:   Example{Text: "opcache.memory_consumtion=256"},
		Good:  Example{Text: "opcache.memory_consumption=256"},
		basis: oneLine,
		check: checkUnknownDirective,
	})
}

// maxUnknownNames bounds the findings for one installation, since each takes a search for a near name.
const maxUnknownNames = 1000

func checkUnknownDirective(p *pass) {
	unknown := slices.DeleteFunc(slices.Clone(p.Assignments), func(a *line) bool { return !namesNoDirective(a) })
	earlier := len(p.findings)
	for i, a := range unknown {
		if len(p.findings)-earlier == maxUnknownNames {
			p.onName(a, fmt.Sprintf("%d more lines, from this one on, have unknown names", len(unknown)-i), "correct the lines above, and run lint again")
			return
		}
		meant, lower := directives.Suggest(a.Name, p.Target), strings.ToLower(a.Name)
		advice := "did you mean " + meant + "?"
		if meant == "" {
			if !directives.IsCacheName(lower) && !strings.HasPrefix(lower, "apcu.") {
				continue
			}
			advice = "remove the line; apctune directives lists the names"
		}
		if p.mayBeNew(a.Name) {
			p.onName(a, "apctune knows no setting "+a.Name+", but this newer version may have it", advice).noteIf(true)
		} else {
			p.onName(a, "this line does nothing: there is no setting "+a.Name, advice)
		}
	}
}

// namesNoDirective reports whether a line's only fault is a name that looks like a cache's and that no release has.
func namesNoDirective(a *line) bool {
	otherFault := a.Fate == directives.Lost || a.Reason == directives.NoValue || a.Reason == directives.WrongSyntax
	return a.Directive == nil && !otherFault && resemblesCacheName(a.Name) && visibleName(a.Name) == a.Name && len(directives.History(a.Name)) == 0
}

// mayBeNew reports whether a version that is newer than the catalogue may have added a name.
func (p *pass) mayBeNew(name string) bool {
	if !directives.IsCacheName(name) || name != strings.ToLower(name) {
		return false
	}
	if strings.HasPrefix(name, "apc.") && !p.guessed("apcu") {
		return p.Target.NewerThanCatalogue(directives.APCu)
	}
	return p.Target.NewerThanCatalogue(directives.OPcache)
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
