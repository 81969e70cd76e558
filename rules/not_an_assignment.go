package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "not-an-assignment",
		Title:    "The line looks like a setting and sets nothing",
		Severity: Error,
		Explanation: "PHP ignores a name that has no = after it, without a message. It also ignores the php_value lines of FPM pools " +
			"and Apache in an ini file. A name that stands alone is a note if the setting takes text, because some packages " +
			"ship apc.filters that way.",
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
			p.onName(a, "this line does nothing: php_value, php_flag and their admin forms work only in a pool or in Apache's files", advice)
		}
	}
}
