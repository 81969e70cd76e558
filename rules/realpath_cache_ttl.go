package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "realpath-cache-ttl",
		Title:    "realpath_cache_ttl=0 keeps paths for ever",
		Severity: Warning,
		Explanation: "0 does not switch the cache off. Each worker keeps every path until it ends, so it never sees that a symlink has " +
			"changed.",
		Bad:   Example{Text: "realpath_cache_ttl=0"},
		Good:  Example{Text: "realpath_cache_ttl=120"},
		check: checkRealpathCacheTTL,
	})
}

func checkRealpathCacheTTL(p *pass) {
	for _, a := range p.zero(realpathTTL) {
		if p.viewOf(a).Values.Bool(realpathSize) {
			p.onValue(a, "resolved paths never expire, so a worker never sees a symlink change", "write 120, the default; to switch the cache off, write "+realpathSize+"=0").
				noteIf(p.Target.Deploy == directives.Container)
		}
	}
}
