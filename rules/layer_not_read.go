package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "layer-not-read",
		Title:    "This PHP does not read the file or block",
		Severity: Error,
		Explanation: "Apache's php_value lines need mod_php. mod_php and FrankenPHP read neither .user.ini nor [PATH=] sections. The " +
			"module is called mod_php7.c under PHP 7 and mod_php.c under PHP 8, so Apache skips an <IfModule> block with the " +
			"wrong name. There is no finding if another line sets the same value.",
		Flags: "--php 8.2 --sapi apache",
		Bad: Example{Text: `
-- .htaccess --
<IfModule mod_php7.c>
php_value opcache.revalidate_freq 60
</IfModule>`},
		Good: Example{Text: `
-- .htaccess --
<IfModule mod_php.c>
php_value opcache.revalidate_freq 60
</IfModule>`},
		check: checkLayerNotRead,
	})
}

func checkLayerNotRead(p *pass) {
	arrives := map[string]bool{}
	for _, a := range p.settings {
		if a.Fate == directives.Won && a.Directive != nil {
			arrives[a.Name+"="+valueOf(a)] = true
		}
	}
	for _, a := range append(p.ignoredFor(directives.WrongSAPI), p.ignoredFor(directives.ModuleAbsent)...) {
		if a.Directive == nil || arrives[a.Name+"="+valueOf(a)] {
			continue
		}
		advice := "set it in php.ini, a pool or .user.ini"
		switch {
		case p.serves(directives.Apache) && a.Reason == directives.ModuleAbsent:
			advice = "test for mod_php.c under PHP 8, and for mod_php7.c under PHP 7"
		case p.serves(directives.FrankenPHP):
			advice = "set it in php.ini, or with php_ini in the Caddyfile"
		case p.serves(directives.Worker):
			advice = "set it in php.ini"
		case p.serves(directives.LiteSpeed):
			advice = "set it in php.ini or .user.ini"
		case p.serves(directives.Apache):
			advice = "set it in php.ini, or with php_value in Apache's files"
		}
		// The command line often shares its files with a web server that does read them.
		p.onName(a, "this line does nothing: "+p.Outcome(a), advice).noteIf(p.Target.SAPI.CommandLine())
	}
}
