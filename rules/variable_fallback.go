package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "variable-fallback",
		Title:    "${NAME:-default} needs PHP 8.3",
		Severity: Error,
		Explanation: "Older versions take all of NAME:-default as the name of the variable. So the value is empty, even where NAME is " +
			"set.",
		Flags: "--php 8.2",
		Bad:   Example{Text: "opcache.memory_consumption=${OPCACHE_MB:-256}"},
		Good:  Example{Text: "opcache.memory_consumption=${OPCACHE_MB}"},
		check: checkVariableFallback,
	})
}

func checkVariableFallback(p *pass) {
	for _, a := range p.flawed(directives.NoFallback) {
		p.reportFlaw(a, "write ${NAME}, and give the variable its default where it is set")
	}
}
