package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "frankenphp-restart",
		Title:    "An OPcache restart can crash FrankenPHP",
		Severity: Note,
		Explanation: "FrankenPHP runs all requests in threads of one process, and users report that an OPcache restart has crashed " +
			"it. OPcache restarts when it is full and changed files have wasted enough of it. With opcache.validate_timestamps=0 " +
			"no file counts as changed. This is from public reports, and was not run.",
		Flags: "--sapi frankenphp --env production",
		Bad:   Example{Text: "opcache.validate_timestamps=1"},
		Good:  Example{Text: "opcache.validate_timestamps=0"},
		check: checkFrankenPHPRestart,
	})
}

func checkFrankenPHPRestart(p *pass) {
	related := p.mention(directives.OPcache, opcacheTimestamps, opcacheMemory)
	if !p.serves(directives.FrankenPHP) || related == nil || p.inDevelopment() || p.Target.Deploy == directives.Container {
		return
	}
	if p.Values().Bool(opcacheTimestamps) && settled(p.Global, opcacheTimestamps) {
		p.onSetting(p.Global, opcacheTimestamps, related, "changed files can fill OPcache until it restarts, and such a restart has crashed FrankenPHP",
			"restart FrankenPHP at every release, and do not call opcache_reset()")
	}
}
