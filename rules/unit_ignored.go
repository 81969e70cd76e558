package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "unit-ignored",
		Title:    "A value's unit is ignored",
		Severity: Error,
		Fixable:  true,
		Explanation: "PHP knows the suffixes K, M and G only as the last character, and some settings know none: they take the leading " +
			"digits and ignore the rest. So 1G can mean 1, 128MB can mean 128 bytes, and 2h means 2 seconds. If the result is " +
			"still the intended one, this is a note.",
		Bad:   Example{Text: "opcache.memory_consumption=1G"},
		Good:  Example{Text: "opcache.memory_consumption=1024"},
		basis: oneLine,
		check: checkUnitIgnored,
	})
}

func checkUnitIgnored(p *pass) {
	for _, a := range p.flawed(directives.UnitIgnored) {
		p.reportFlaw(a, unitHint(a.Directive))
	}
}
