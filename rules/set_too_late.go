package rules

import (
	"cmp"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "set-too-late",
		Title:    "The setting works only in php.ini or conf.d",
		Severity: Error,
		Fixable:  true,
		Explanation: "PHP sets up its caches once, from php.ini and conf.d, before it reads any pool, virtual host or section. A later " +
			"value shows in ini_get and phpinfo, but changes nothing. A late opcache.memory_consumption also makes the " +
			"statistics wrong. If the value is in force anyway, this is a note.",
		Bad: Example{Text: `
-- pool.d/www.conf --
[www]
php_admin_value[opcache.memory_consumption] = 512`},
		Good:  Example{Text: "opcache.memory_consumption=512"},
		basis: oneFile,
		check: checkSetTooLate,
	})
}

func checkSetTooLate(p *pass) {
	for _, a := range p.ignoredFor(directives.TooLate) {
		if p.crashesWorkers(a) {
			p.onName(a, "workers crash at the next OPcache restart: PHP started with no interned strings buffer, and this line claims one",
				"move it to php.ini or a file in conf.d")
			continue
		}
		p.reportDead(a, a.Name+" is used only as PHP starts")
	}
	for _, a := range p.ignoredFor(directives.NoSuchDirective) {
		if a.Name == "zend_extension" {
			p.reportDead(a, "Zend extensions are loaded only as PHP starts")
		}
	}
}

// crashesWorkers reports whether a late line makes OPcache reset a strings buffer that it never set up.
func (p *pass) crashesWorkers(a *line) bool {
	return a.Name == opcacheInterned && a.Reading.Int > 0 && settled(p.Global, a.Name) && p.Values().Int(a.Name) == 0
}

// reportDead reports a line that belongs in a start-up file. It is a note if the line's value holds anyway.
func (p *pass) reportDead(a *line, reason string) *Finding {
	message := "this line does nothing: " + reason
	if a.Directive != nil && !p.mayBeElsewhere(p.Global, a.Name) && p.Global.Known(a.Name) {
		actual := p.Values().Reading(a.Name)
		inWords := cmp.Or(a.Directive.Describe(actual), "empty")
		if isSound(a) && sameValue(a.Directive, a.Reading, actual) {
			return p.onName(a, message+", and it is already "+inWords, "remove the line").noteIf(true).deleteIf(true, a)
		}
		message += ", so it stays " + inWords
	}
	return p.onName(a, message, "move it to php.ini or a file in conf.d")
}
