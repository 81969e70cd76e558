package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "apc-ttl-risky",
		Title:    "The ttl drops entries at once, or hides a full cache",
		Severity: Warning,
		Explanation: "A negative ttl makes every entry expired from the start, and one of a few seconds comes close. A sane one " +
			"turns wipes into stores that fail without a trace. On PHP 5.4 such a failure can crash an APC worker, which " +
			"gets a note.",
		Bad:   Example{Text: "apc.ttl=-1"},
		Good:  Example{Text: "apc.ttl=7200"},
		check: checkAPCTTLRisky,
	})
}

func checkAPCTTLRisky(p *pass) {
	const brief = 10 // seconds
	for _, a := range p.nonZero("apc.ttl", "apc.user_ttl") {
		switch {
		case a.Reading.Int < 0:
			p.onValue(a, "a negative ttl does not mean never: entries count as expired at once, and a store can evict them", "remove the line, or write a time such as 7200")
		case a.Reading.Int < brief:
			p.onValue(a, "any entry that is idle for "+valueOf(a)+" can be evicted, even with memory to spare", "write a time such as 7200")
		case a.Name == "apc.ttl" && a.Directive.Family == directives.APC && p.Target.PHP.AtLeast("5.4"):
			p.onValue(a, "if the cache fills, a store can fail for want of one large block, which can crash the worker on PHP 5.4",
				"give apc.shm_size enough room never to fill").noteIf(true)
		}
	}
}
