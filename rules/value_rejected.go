package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "value-rejected",
		Title:    "The value is outside what the directive accepts",
		Severity: Error,
		Fixable:  true,
		Explanation: "A rejected value leaves the built-in default in force, not an earlier line's value and, from PHP 8, not the " +
			"nearest limit. OPcache says so only if opcache.log_verbosity_level is 2 or more.",
		Bad:   Example{Text: "opcache.max_accelerated_files=2000000"},
		Good:  Example{Text: "opcache.max_accelerated_files=100000"},
		basis: oneLine,
		check: checkValueRejected,
	})
}

func checkValueRejected(p *pass) {
	for _, a := range p.flawed(directives.OutOfRange, directives.Invalid, directives.Empty) {
		hint := unitHint(a.Directive)
		if d := a.Directive; d.Min == d.Max {
			hint = "remove the line"
		} else if d.Limits() != "" {
			hint = "write a number that is " + strings.Replace("from "+d.Limits(), "from at", "at", 1)
		}
		// An empty string where text is wanted asks for the default, and gets it.
		p.reportFlaw(a, hint).noteIf(a.Directive.Parser == directives.ParseNonEmpty)
	}
}
