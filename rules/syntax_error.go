package rules

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

func init() {
	register(Rule{
		Name:     "syntax-error",
		Title:    "PHP stops reading the file",
		Severity: Error,
		Explanation: "After a syntax error PHP still starts, but ignores the rest of that file. A stray quote does the same with no " +
			"message at all, and so does a file saved as UTF-16. A common cause is punctuation after a #, which does not " +
			"start a comment since PHP 7.",
		Bad: Example{Text: `
# Memory (MB)
opcache.memory_consumption=256`},
		Good: Example{Text: `
; Memory (MB)
opcache.memory_consumption=256`},
		basis: oneFile,
		check: checkSyntaxError,
	})
}

func checkSyntaxError(p *pass) {
	for _, fault := range p.Faults {
		if fault.Kind == ini.Refused {
			continue
		}
		message := fault.Message
		if names := lostNames(fault); len(names) > 0 {
			message += ", so PHP does not read " + listed(names)
		}
		p.report(fault.Place, hurtBy(fault), message, fault.Advice).noteIf(fault.Placeholder)
	}
}

// lostNames lists what a fault loses, the caches' settings first.
func lostNames(fault *directives.Fault) []string {
	var caches, others []string
	for _, a := range fault.Lost {
		if concernsCaches(a) {
			caches = append(caches, a.Name)
		} else {
			others = append(others, a.Name)
		}
	}
	return append(caches, others...)
}

// hurtBy picks the directive that a fault is about: that of its own line, or else the first one lost.
func hurtBy(fault *directives.Fault) string {
	lost := append(lostNames(fault), "")
	if directives.IsCacheName(fault.Name) || fault.Name != "" && !directives.IsCacheName(lost[0]) {
		return fault.Name
	}
	return lost[0]
}

func concernsCaches(a *line) bool { return directives.IsCacheName(a.Name) || cacheExtension(a) != "" }
