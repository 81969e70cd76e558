package rules

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

func init() {
	register(Rule{
		Name:     "line-refused",
		Title:    "FPM or Apache refuses the line",
		Severity: Error,
		Explanation: "Pool files and Apache's files are stricter than php.ini. One bad line keeps FPM or Apache from starting, and " +
			"in .htaccess it turns every request into a 500 error.",
		Bad: Example{Text: `
-- pool.d/www.conf --
[www]
opcache.revalidate_freq = 60`},
		Good: Example{Text: `
-- pool.d/www.conf --
[www]
php_admin_value[opcache.revalidate_freq] = 60`},
		basis: oneFile,
		check: checkLineRefused,
	})
}

func checkLineRefused(p *pass) {
	for _, fault := range p.Faults {
		if fault.Kind != ini.Refused {
			continue
		}
		outcome := "PHP-FPM will not start"
		switch fault.Source.Layer {
		case directives.LayerHtaccess:
			outcome = "every request here ends in a 500 error"
		case directives.LayerApache:
			outcome = "Apache will not start"
		}
		p.report(fault.Place, namedOnLine(fault), outcome+": "+fault.Message, fault.Advice).noteIf(fault.Placeholder)
	}
}

// namedOnLine finds the directive also where the line is too broken to have a name, as in "#php_value[name]".
func namedOnLine(fault *directives.Fault) string {
	words := strings.FieldsFunc(fault.Source.File.Line(fault.Line()), func(r rune) bool { return strings.ContainsRune("#[]=: \t", r) })
	if i := slices.IndexFunc(words, directives.IsCacheName); i >= 0 {
		return words[i]
	}
	return fault.Name
}
