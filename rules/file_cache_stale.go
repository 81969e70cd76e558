package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "file-cache-stale",
		Title:    "Old code keeps running even after a restart",
		Severity: Warning,
		Explanation: "With opcache.validate_timestamps=0, a script in the file cache is never checked again. After a restart of PHP, " +
			"and after opcache_reset, the old code is loaded from there.",
		Flags: "--sapi fpm",
		Bad: Example{Text: `
opcache.file_cache=/var/cache/opcache
opcache.validate_timestamps=0`},
		Good: Example{Text: `
opcache.file_cache=/var/cache/opcache
opcache.validate_timestamps=1`},
		check: checkFileCacheStale,
	})
}

func checkFileCacheStale(p *pass) {
	if p.Target.Deploy == directives.Container {
		return
	}
	for _, a := range p.zero(opcacheTimestamps) {
		if view := p.viewOf(a); isAbsolute(view.Values.Text(opcacheFileCache)) && !view.Values.Bool(opcacheFileReadOnly) {
			p.onValue(a, "changed files are not noticed even after a restart, because their old code is in "+opcacheFileCache,
				"write 1, or empty that folder at every release").noteIf(p.guessed("deploy") && p.guessed("sapi"))
		}
	}
}
