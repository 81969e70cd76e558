package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "file-cache-prebuilt",
		Title:    "A file cache that was built beforehand may not be used",
		Severity: Warning,
		Explanation: "A cached file is used only by the same PHP build, with the same extensions and JIT settings, for a script at the " +
			"same real path. With opcache.validate_timestamps=1 the script's time must match too, and copying often changes " +
			"it. A read-only cache cannot replace the files that do not match.",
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
		readOnly := view.Winner(opcacheFileReadOnly)
		switch {
		case !view.Values.Bool(opcacheFileReadOnly):
			if p.Target.Deploy == directives.Symlink {
				p.onValue(a, "each release has new real paths, so the file cache does not help it, and old files pile up", "empty the folder at every release").noteIf(true)
			}
		case view.Values.Bool(opcacheTimestamps) && settled(view, opcacheTimestamps):
			p.onValue(readOnly, "the read-only cache is not used for any script whose file time has changed, as by a copy",
				"add "+opcacheTimestamps+"=0").noteIf(p.mayBeElsewhere(view, opcacheTimestamps))
		default:
			p.onValue(readOnly, "the cache is used only by the same PHP build, for scripts at the same real paths", "build it in the image that runs it").noteIf(true)
		}
	}
}
