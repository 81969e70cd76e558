package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "value-rejected",
		Title:    "PHP does not accept the value",
		Severity: Error,
		Fixable:  true,
		Explanation: "When PHP rejects a value, it uses the built-in default, not the value of an earlier line. Before PHP 8, some " +
			"settings use the nearest limit instead. OPcache logs this only if opcache.log_verbosity_level is 2 or more.",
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
			hint = "write a number " + strings.Replace("from "+d.Limits(), "from at", "of at", 1)
		}
		// An empty string where text is wanted asks for the default, and gets it.
		p.reportFlaw(a, hint).noteIf(a.Directive.Parser == directives.ParseNonEmpty)
	}
}
