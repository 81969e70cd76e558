package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "file-cache-prebuilt",
		Title:    "A prebuilt file cache is easily missed",
		Severity: Warning,
		Explanation: "The file cache is keyed by the PHP build, with its extensions and JIT settings, and by each script's real " +
			"path. After a change to either, nothing is found. A read-only cache then stays cold for good, and with " +
			"timestamps on so it does when a copy changes the files' times.",
		Flags: "--php 8.5 --deploy container",
		Bad: Example{Text: `
opcache.file_cache=/app/opcache
opcache.file_cache_read_only=1`},
		Good: Example{Text: `
opcache.file_cache=/app/opcache
opcache.file_cache_read_only=1
opcache.validate_timestamps=0`},
		check: checkFileCachePrebuilt,
	})
}

func checkFileCachePrebuilt(p *pass) {
	for _, a := range p.fileCaches() {
		view := p.viewOf(a)
		switch readOnly := view.Winner(opcacheFileReadOnly); {
		case !view.Values.Bool(opcacheFileReadOnly):
			if p.Target.Deploy == directives.Symlink {
				p.onValue(a, "each release has new real paths, so it starts cold and leaves the last one's files behind", "empty the folder at every release").noteIf(true)
			}
		case view.Values.Bool(opcacheTimestamps) && settled(view, opcacheTimestamps):
			p.onValue(readOnly, "a script whose time differs from the cached one is compiled again, and can never be stored on disk",
				"add "+opcacheTimestamps+"=0").noteIf(p.mayBeElsewhere(view, opcacheTimestamps))
		default:
			p.onValue(readOnly, "the cache is used only by the same PHP build, for scripts at the same real paths", "build it in the image that runs it").noteIf(true)
		}
	}
}
