package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

func init() {
	register(Rule{
		Name:     "setting-lost",
		Title:    "PHP never reads the line, because of an error above it",
		Severity: Error,
		Explanation: "The line is correct, but an error further up stops PHP from reading it. Only lines that would change a value get " +
			"a finding. Fixing that one error clears them all.",
		Bad: Example{Text: `
opcache.enable_cli=0 # don't cache in cron
opcache.memory_consumption=256`},
		Good: Example{Text: `
opcache.enable_cli=0 ; don't cache in cron
opcache.memory_consumption=256`},
		basis: oneFile,
		check: checkSettingLost,
	})
}

func checkSettingLost(p *pass) {
	for _, a := range p.settings {
		if a.Fate != directives.Lost || a.Fault.Kind == ini.Refused || a.Fault.Placeholder || !isSound(a) {
			continue
		}
		actual, faultLine := p.viewOf(a).Values.Reading(a.Name), a.Fault.Line()
		if sameValue(a.Directive, a.Reading, actual) || faultLine == a.NamePlace().Line() && hurtBy(a.Fault) == a.Name {
			continue
		}
		p.onName(a, fmt.Sprintf("PHP never reads this line, so %s is %s", a.Name, cmp.Or(a.Directive.Describe(actual), "empty")),
			fmt.Sprintf("fix the error on line %d", faultLine))
	}
}

func sameValue(d *directives.Directive, a, b directives.Reading) bool {
	return d.Describe(a) == d.Describe(b) || d.Parser == directives.ParseJIT && a.Int != 0 && a.Int == b.Int
}
