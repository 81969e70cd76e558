package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "apc-ttl-risky",
		Title:    "The ttl lets entries be removed almost at once",
		Severity: Warning,
		Explanation: "With a negative ttl every entry counts as expired from the start, and with a few seconds almost every one. With " +
			"a normal ttl, a full cache refuses new entries instead of wiping itself. On PHP 5.4 that can crash an APC " +
			"worker, which is a note.",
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
			p.onValue(a, "entries count as expired at once: a negative ttl does not mean \"never\"", "remove the line, or write a time such as 7200")
		case a.Reading.Int < brief:
			p.onValue(a, "any entry that is not read for "+valueOf(a)+" can be removed, even while memory is free", "write a time such as 7200")
		case a.Name == "apc.ttl" && a.Directive.Family == directives.APC && p.Target.PHP.AtLeast("5.4"):
			p.onValue(a, "if the cache fills up, stores can fail, and on PHP 5.4 that can crash the worker",
				"make apc.shm_size so large that the cache never fills up").noteIf(true)
		}
	}
}
