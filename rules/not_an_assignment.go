package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "not-an-assignment",
		Title:    "The line looks like a setting and sets nothing",
		Severity: Error,
		Explanation: "PHP drops a name that has no = after it, without a message. The php_value forms of FPM pools and Apache mean " +
			"nothing in an ini file either. A name that stands alone, as some packages ship apc.filters, gets a note if " +
			"it takes text.",
		Bad:   Example{Text: "opcache.memory_consumption 256"},
		Good:  Example{Text: "opcache.memory_consumption=256"},
		basis: oneFile,
		check: checkNotAnAssignment,
	})
}

func checkNotAnAssignment(p *pass) {
	for _, a := range p.Assignments {
		if a.Layer == directives.LayerPool || !concernsCaches(a) {
			continue
		}
		advice := "write " + a.Name + "=VALUE"
		switch a.Reason {
		case directives.NoValue:
			placeholder := a.Node.Name == a.Name && (a.Directive == nil || a.Directive.Parser == directives.ParseString)
			p.onName(a, "this line does nothing: no = follows the name", advice).noteIf(placeholder)
		case directives.WrongSyntax:
			p.onName(a, "this line does nothing: php_value and its relatives belong in a pool or in Apache's files", advice)
		}
	}
}
