package rules

import (
	"slices"

	"github.com/apctune/apctune/directives/filters"
)

func init() {
	register(Rule{
		Name:     "apc-nothing-cached",
		Title:    "APC caches no script",
		Severity: Warning,
		Explanation: "With apc.cache_by_default=0, APC caches only the files that match a + pattern in apc.filters. There is no " +
			"finding if a site switches it on for itself, or if another opcode cache is loaded.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad:   Example{Text: "apc.cache_by_default=0"},
		Good: Example{Text: `
apc.cache_by_default=0
apc.filters="+/srv/shop/"`},
		check: checkAPCNothingCached,
	})
}

func checkAPCNothingCached(p *pass) {
	const name, patterns = "apc.cache_by_default", "apc.filters"
	if len(p.nonZero(name)) > 0 || slices.ContainsFunc(p.Assignments, p.cachesOpcodes) {
		return
	}
	for _, a := range p.zero(name) {
		optsIn := slices.ContainsFunc(filters.Parse(p.Values().Text(patterns), p.Target.APC).Patterns, func(f filters.Pattern) bool { return f.Positive })
		if a.Layer.AtStartup() && !optsIn && settled(p.Global, patterns) {
			p.onValue(a, "no script is cached, because "+patterns+" has no + pattern", "write 1, or add a filter such as +/srv/www/").
				noteIf(p.mayBeElsewhere(p.Global, patterns) && p.guessed("apc"))
		}
	}
}
