package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "unit-multiplies",
		Title:    "A suffix multiplies a number that already has a unit",
		Severity: Error,
		Fixable:  true,
		Explanation: "K, M and G multiply by powers of 1024 whatever the directive counts. 32M of a setting in megabytes is 32 " +
			"million megabytes, and 5m of a setting in seconds is two months. Up to APC 3.1.3p1 this goes for " +
			"apc.shm_size too.",
		Bad:   Example{Text: "opcache.interned_strings_buffer=32M"},
		Good:  Example{Text: "opcache.interned_strings_buffer=32"},
		basis: oneLine,
		check: checkUnitMultiplies,
	})
}

func checkUnitMultiplies(p *pass) {
	for _, a := range p.flawed(directives.SuffixMultiplies) {
		p.reportFlaw(a, unitHint(a.Directive))
	}
}
