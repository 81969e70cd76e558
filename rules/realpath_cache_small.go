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
		Explanation: "Each worker remembers resolved paths, at about 100 bytes for each file and folder. A full cache drops new " +
			"entries, and every include of those costs a system call for each part of its path. One MediaWiki page needs " +
			"about 140K.",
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
			p.onValue(a, "the realpath cache is off, so every include resolves its whole path again", advice).
				noteIf(p.Target.Deploy == directives.Symlink || p.inDevelopment() || p.Values().Bool("opcache.revalidate_path"))
		default:
			p.onValue(a, fmt.Sprintf("%s holds about %d paths, and every other include resolves its whole path again", valueOf(a), bytes/bytesPerPath), advice)
		}
	}
}
