package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "unit-missing",
		Title:    "apc.shm_size is below 1M, so it is taken as megabytes",
		Severity: Error,
		Fixable:  true,
		Explanation: "APCu, and APC from 3.1.4, read apc.shm_size in bytes, but take any result below 1M for an old-style count of " +
			"megabytes and warn at every start. 64 still gives 64 MB, while 512K asks for 512 GB.",
		Bad:   Example{Text: "apc.shm_size=512K"},
		Good:  Example{Text: "apc.shm_size=64M"},
		basis: oneLine,
		check: checkUnitMissing,
	})
}

func checkUnitMissing(p *pass) {
	for _, a := range p.flawed(directives.SuffixMissing) {
		p.reportFlaw(a, "this size needs the suffix M or G, and is at least 1M")
	}
}
