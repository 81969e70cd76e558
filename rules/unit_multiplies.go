package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "unit-multiplies",
		Title:    "A suffix multiplies a number that already has a unit",
		Severity: Error,
		Fixable:  true,
		Explanation: "K, M and G multiply by 1024, 1024² and 1024³, whatever the setting counts. For a setting in megabytes, 32M is 33 " +
			"million megabytes. For a setting in seconds, 5m is two months. Up to APC 3.1.3p1, apc.shm_size is in megabytes " +
			"too.",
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
