package rules

func init() {
	register(Rule{
		Name:     "file-cache-only",
		Title:    "A web server uses the file cache instead of shared memory",
		Severity: Warning,
		Explanation: "With opcache.file_cache_only=1 every request reads its scripts from disk again, and there is no JIT, no " +
			"preloading and no status. It is meant for plain CGI and the command line.",
		Flags: "--sapi fpm",
		Bad: Example{Text: `
opcache.file_cache=/var/cache/opcache
opcache.file_cache_only=1`},
		Good:  Example{Text: "opcache.file_cache=/var/cache/opcache"},
		check: checkFileCacheOnly,
	})
}

func checkFileCacheOnly(p *pass) {
	for _, a := range p.nonZero(opcacheFileOnly) {
		if !p.runsOnce() && len(p.fileCaches()) > 0 {
			p.onValue(a, "each request loads every script from disk, although these workers could share them in memory",
				"write 0: OPcache then uses both memory and the folder").noteIf(p.guessed("sapi"))
		}
	}
}
