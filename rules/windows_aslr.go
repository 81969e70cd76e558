package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "windows-aslr",
		Title:    "A PHP process on Windows has nothing to fall back on",
		Severity: Warning,
		Explanation: "On Windows each process must map OPcache at the same address, and address randomisation (ASLR) sometimes " +
			"prevents that. The process then stops with \"Opcode handlers are unusable due to ASLR\", unless opcache.file_cache " +
			"names a folder and opcache.file_cache_fallback is on. It is a note if neither is set. This is from PHP's source, " +
			"and was not run.",
		Flags: "--platform windows --sapi fastcgi",
		Bad:   Example{Text: "opcache.file_cache_fallback=1"},
		Good: Example{Text: `
opcache.file_cache="C:\php\opcache"
opcache.file_cache_fallback=1`},
		check: checkWindowsASLR,
	})
}

func checkWindowsASLR(p *pass) {
	const fallback = "opcache.file_cache_fallback"
	const risk = "a PHP process stops with a fatal error if ASLR keeps it from OPcache's memory"
	values := p.Values()
	related := p.mention(directives.OPcache, fallback, "opcache.enable")
	if !p.onWindows() || related == nil || !values.Has(fallback) || values.Bool(opcacheFileOnly) || !settled(p.Global, fallback, opcacheFileCache) {
		return
	}
	switch {
	case !values.Bool(fallback):
		p.onSetting(p.Global, fallback, related, risk+", because "+fallback+" is off", "set "+fallback+"=1, and give "+opcacheFileCache+" a folder")
	case values.Text(opcacheFileCache) == "":
		p.onName(related, risk+", because no "+opcacheFileCache+" is set", "set "+opcacheFileCache+" to a folder that only PHP's user can write").
			noteIf(related.Name != fallback || p.mayBeElsewhere(p.Global, opcacheFileCache))
	}
}
