package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "preload-user",
		Title:    "Preloading as root needs opcache.preload_user",
		Severity: Error,
		Explanation: "FPM's master and Apache's parent process run as root, and root may not preload unless opcache.preload_user " +
			"names a user. A server that is started as another user needs none. For the command line, or where the SAPI " +
			"is a guess, this is a note.",
		Flags: "--sapi fpm",
		Bad:   Example{Text: "opcache.preload=/srv/app/preload.php"},
		Good: Example{Text: `
opcache.preload=/srv/app/preload.php
opcache.preload_user=www-data`},
		check: checkPreloadUser,
	})
}

func checkPreloadUser(p *pass) {
	const user = "opcache.preload_user"
	for _, a := range p.inForce("opcache.preload") {
		switch name := p.Values().Text(user); {
		case a.Raw == "" || !settled(p.Global, user):
		case name == "":
			asRoot := p.serves(directives.FPM, directives.Apache) && !p.guessed("sapi") || p.Target.App == "symfony" && !p.guessed("app")
			p.onValue(a, "PHP will not start as root: no "+user+" is set", "add "+user+"=www-data, or whichever user the workers have").
				noteIf(!asRoot || p.mayBeElsewhere(p.Global, user))
		case name == "root":
			p.onValue(p.atStartup(user), "the application's preload script runs as root", "name the workers' user").noteIf(true)
		}
	}
}
