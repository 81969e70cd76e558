package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "preload-unsuited",
		Title:    "Preloading does not suit this target",
		Severity: Warning,
		Explanation: "Preloaded code is replaced only when PHP restarts. File changes and opcache_reset do not touch it. Under plain " +
			"CGI the preload script runs again for every request.",
		Flags: "--env development",
		Bad: Example{Text: `
opcache.preload=/srv/app/preload.php
opcache.preload_user=www-data`},
		Good:  Example{Text: "opcache.preload="},
		check: checkPreloadUnsuited,
	})
}

func checkPreloadUnsuited(p *pass) {
	for _, a := range p.inForce(opcachePreload) {
		switch {
		case a.Raw == "":
		case p.inDevelopment():
			p.onValue(a, "edits to preloaded files do not show until PHP restarts", "preload only in production").noteIf(p.guessed("env"))
		case p.serves(directives.CGI):
			p.onValue(a, "every request is a new process, and preloads everything again", "remove the line").noteIf(p.guessed("sapi"))
		case p.Target.Deploy == directives.Symlink, p.Target.Deploy == directives.InPlace:
			p.onValue(a, "opcache_reset() does not replace preloaded code, so after a release old and new code run together", "reload PHP at every release").noteIf(true)
		}
	}
}
