package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "unit-missing",
		Title:    "apc.shm_size is below 1M, so it is taken as megabytes",
		Severity: Error,
		Fixable:  true,
		Explanation: "APCu, and APC from 3.1.4, read apc.shm_size in bytes. But they take any size below 1M as a number of megabytes, " +
			"and warn at every start. So 64 gives 64 MB, and 512K asks for 512 GB.",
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
