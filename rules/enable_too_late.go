package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "enable-too-late",
		Title:    "A cache cannot be switched on after start-up",
		Severity: Error,
		Explanation: "A pool, a virtual host or a folder can switch a cache off, but not on. OPcache logs a warning at each " +
			"attempt, even if it is on already.",
		Bad: Example{Text: `
opcache.enable=0
-- pool.d/www.conf --
[www]
php_admin_flag[opcache.enable] = on`},
		Good: Example{Text: `
opcache.enable=1
-- pool.d/www.conf --
[www]
php_admin_flag[opcache.enable] = off`},
		check: checkEnableTooLate,
	})
}

func checkEnableTooLate(p *pass) {
	for _, a := range p.ignoredFor(directives.CannotEnable) {
		if p.Values().Bool(a.Name) || !p.Global.Known(a.Name) {
			p.onName(a, "this line does nothing but log a warning: OPcache can be switched on only at start-up",
				"remove the line").warningIf(true)
			continue
		}
		p.onName(a, fmt.Sprintf("this line does nothing: %s switches the cache off at start-up, and it stays off", where(p.atStartup(a.Name), a)),
			"switch it on there, and off where it is not wanted")
	}
}
