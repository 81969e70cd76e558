package rules

func init() {
	register(Rule{
		Name:     "apc-experimental",
		Title:    "An unfinished feature of APC is on",
		Severity: Warning,
		Explanation: "apc.include_once_override replaces PHP's include_once, and is a known cause of \"Cannot redeclare class\" and of " +
			"missing includes. Lazy loading does not work with any PHP, so APC only logs a warning. apc.localcache and " +
			"apc.optimization were removed from later releases.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad:   Example{Text: "apc.include_once_override=1"},
		Good:  Example{Text: "apc.include_once_override=0"},
		check: checkAPCExperimental,
	})
}

func checkAPCExperimental(p *pass) {
	for _, a := range p.nonZero("apc.include_once_override") {
		p.onValue(a, "this experimental option can load a file twice or not at all", "write 0")
	}
	for _, a := range p.nonZero("apc.lazy_functions", "apc.lazy_classes") {
		p.onValue(a, "lazy loading does not work with any PHP, so APC only logs a warning", "write 0")
	}
	for _, a := range p.nonZero("apc.localcache", "apc.optimization") {
		p.onValue(a, "this experimental option was never finished, and later releases removed it", "write 0")
	}
}
