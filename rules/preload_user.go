package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "preload-user",
		Title:    "Preloading as root needs opcache.preload_user",
		Severity: Error,
		Explanation: "FPM's master and Apache's parent process usually start as root, and root may preload only if " +
			"opcache.preload_user names a user. A server that starts as another user needs none, nor does the command line " +
			"from PHP 8.3. Where the user is not known, this is a note.",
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
	startsAsOther := p.User != "" && !isRoot(p.User)
	exempt := p.Target.SAPI.CommandLine() && !p.guessed("sapi", "php") && p.Target.PHP.AtLeast("8.3")
	if startsAsOther || exempt || p.onWindows() || !settled(p.Global, user) {
		return
	}
	for _, a := range p.inForce(opcachePreload) {
		switch name := p.Values().Text(user); {
		case a.Raw == "":
		case name == "":
			p.onValue(a, "PHP will not start as root: no "+user+" is set", "add "+user+"=www-data, or the user that your workers have").
				noteIf(!p.startsAsRoot() || p.projectMaySet(user))
		case name == "root":
			p.onValue(p.atStartup(user), "the application's preload script runs as root", "write the user that your workers have").noteIf(true)
		}
	}
}

// isRoot reads a user as a Dockerfile has it: by name or number, with or without a group.
func isRoot(user string) bool {
	name, _, _ := strings.Cut(user, ":")
	return name == "root" || name == "0"
}

// startsAsRoot reports whether that is known, or is the custom for the target.
func (p *pass) startsAsRoot() bool {
	asServer := !p.guessed("sapi") && (p.serves(directives.FPM, directives.Apache) || p.serves(directives.FrankenPHP) && isRoot(p.User))
	return asServer || p.Target.App == "symfony" && !p.guessed("app")
}
