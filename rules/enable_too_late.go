package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "enable-too-late",
		Title:    "A cache or the JIT cannot be switched on after PHP has started",
		Severity: Error,
		Fixable:  true,
		Explanation: "A pool, a virtual host or a folder can switch a cache off, but not on. Before PHP 8.5, OPcache logs a warning " +
			"at each attempt, even if it is already on. The JIT can be switched on later only if PHP did not start with " +
			"opcache.jit=disable, which is the default from PHP 8.4.",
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

// liftDisable prepares the JIT without running it. The digit works in every release, and an unquoted off does not.
const liftDisable = "set " + jitMode + "=0 in php.ini, and restart PHP: a pool can then switch the JIT on"

func checkEnableTooLate(p *pass) {
	for _, a := range p.ignoredFor(directives.CannotEnable) {
		startup := p.atStartup(a.Name)
		switch alreadyOn := p.Values().Bool(a.Name) || !p.Global.Known(a.Name); {
		case a.Name == jitMode:
			p.onName(a, "this line does nothing: PHP starts with "+jitMode+"=disable, so the JIT cannot be switched on later", liftDisable).
				noteIf(startup == nil && (p.Fragment || p.guessed("php")))
		case !alreadyOn:
			p.onName(a, fmt.Sprintf("this line does nothing: %s switches the cache off as PHP starts, and it stays off", where(startup, a)),
				"switch it on there, and off in the pools or folders that do not want it")
		case p.Target.PHP.AtLeast("8.5"):
			p.onName(a, "this line does nothing: OPcache can be switched on only as PHP starts", "remove the line").noteIf(true).deleteIf(true, a)
		default:
			p.onName(a, "this line does nothing but log a warning: OPcache can be switched on only as PHP starts", "remove the line").
				warningIf(true).noteIf(p.guessed("php")).deleteIf(true, a)
		}
	}
}
