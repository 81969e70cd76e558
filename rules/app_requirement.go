package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "app-requirement",
		Title:    "The application needs another value",
		Severity: Error,
		Explanation: "The application's manual or its own set-up check requires the value. Most need opcache.save_comments=1, because " +
			"they read annotations.",
		Flags: "--app magento",
		Bad:   Example{Text: "opcache.save_comments=0"},
		Good:  Example{Text: "opcache.save_comments=1"},
		check: checkAppRequirement,
	})
}

func checkAppRequirement(p *pass) {
	for _, w := range p.app.requires {
		for _, a := range p.inForce(w.directive) {
			if !p.meets(w, a.Reading) {
				p.onValue(a, fmt.Sprintf("%s does not work properly with %s=%s", p.app.title, a.Name, cmp.Or(a.Raw, "0")), "write "+w.value).noteIf(p.guessed("app"))
			}
		}
	}
}

// meets reports whether a value is the wanted one or, for a number, at least as good.
func (p *pass) meets(w want, actual directives.Reading) bool {
	d, _ := directives.Lookup(w.directive, p.Target)
	wanted := d.Read(w.value, p.Target).Int
	switch {
	case d.Parser == directives.ParseBool:
		return actual.Int == wanted
	case w.directive == opcacheKeys:
		return keysFor(actual.Int) >= wanted
	default:
		return actual.Int >= wanted
	}
}
