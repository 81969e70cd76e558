package rules

import (
	"cmp"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "set-too-late",
		Title:    "Shared memory is already set up when this line is applied",
		Severity: Error,
		Explanation: "PHP sizes its caches once, from php.ini and conf.d, before it looks at any pool, virtual host or section. A " +
			"later value shows in ini_get and phpinfo and changes nothing. For opcache.memory_consumption it also " +
			"falsifies the statistics.",
		Bad: Example{Text: `
-- pool.d/www.conf --
[www]
php_admin_value[opcache.memory_consumption] = 512`},
		Good:  Example{Text: "opcache.memory_consumption=512"},
		check: checkSetTooLate,
	})
}

func checkSetTooLate(p *pass) {
	for _, a := range p.ignoredFor(directives.TooLate) {
		p.reportDead(a, a.Name+" is used only as PHP starts")
	}
	for _, a := range p.ignoredFor(directives.NoSuchDirective) {
		if a.Name == "zend_extension" {
			p.reportDead(a, "Zend extensions are loaded only as PHP starts")
		}
	}
}

// reportDead reports a line that belongs in a start-up file. It is only a warning if the value holds anyway.
func (p *pass) reportDead(a *line, reason string) *Finding {
	message, advice, holds := "this line does nothing: "+reason, "move it to php.ini or a file in conf.d", false
	if a.Directive != nil && !p.mayBeElsewhere(p.Global, a.Name) && p.Global.Known(a.Name) {
		actual := p.Values().Reading(a.Name)
		message += ", so it stays " + cmp.Or(a.Directive.Describe(actual), "empty")
		if holds = isSound(a) && sameValue(a.Directive, a.Reading, actual); holds {
			advice = "remove the line"
		}
	}
	return p.onName(a, message, advice).warningIf(holds)
}
