package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "realpath-cache-small",
		Title:    "The realpath cache is too small, or off",
		Severity: Warning,
		Explanation: "Each worker remembers the paths that it has looked up, at about 100 bytes for each file and folder. A full cache " +
			"takes no more, and each other include then costs a system call for every part of its path. One MediaWiki page " +
			"needs about 140K.",
		Bad:   Example{Text: "realpath_cache_size=16K"},
		Good:  Example{Text: "realpath_cache_size=4096K"},
		basis: oneLine,
		check: checkRealpathCacheSmall,
	})
}

func checkRealpathCacheSmall(p *pass) {
	const least, bytesPerPath = 256 * kilobyte, 100
	const advice = "write 4096K; memory is used only as needed"
	for _, a := range p.inForce(realpathSize) {
		switch bytes := a.Reading.Int; {
		case bytes >= least:
		case bytes <= 0: // a known cure for symlink deploys, and harmless in development
			p.onValue(a, "the realpath cache is off, so every include looks up its path on disk", advice).
				noteIf(p.Target.Deploy == directives.Symlink || p.inDevelopment() || p.Values().Bool("opcache.revalidate_path"))
		default:
			p.onValue(a, fmt.Sprintf("a realpath cache of %s holds only about %d paths, and all others are looked up on disk at every include", valueOf(a), bytes/bytesPerPath), advice)
		}
	}
}
