package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "system-only",
		Title:    "A per-directory file may not change this setting",
		Severity: Error,
		Fixable:  true,
		Explanation: ".user.ini, .htaccess and Apache's plain php_value can change only a few cache settings, such as " +
			"opcache.revalidate_freq. PHP skips the others without a message.",
		Bad: Example{Text: `
-- .user.ini --
opcache.interned_strings_buffer=32`},
		Good:  Example{Text: "opcache.interned_strings_buffer=32"},
		basis: oneFile,
		check: checkSystemOnly,
	})
}

func checkSystemOnly(p *pass) {
	for _, a := range p.ignoredFor(directives.SystemOnly) {
		setter := string(a.Layer)
		if a.Layer == directives.LayerApache {
			setter = a.Node.Verb
		}
		f := p.reportDead(a, setter+" may not set "+a.Name)
		if a.Layer == directives.LayerApache && !a.Directive.StartupOnly && f.Fails(Warning) {
			f.Advice = "use " + strings.Replace(a.Node.Verb, "php_", "php_admin_", 1)
		}
	}
}
