package rules

func init() {
	register(Rule{
		Name:     "apc-gc-ttl",
		Title:    "Memory that a dead worker held is never freed",
		Severity: Warning,
		Explanation: "An entry that is removed while in use waits until its readers finish. If one has died, only apc.gc_ttl frees " +
			"it, and 0 means never.",
		Bad:   Example{Text: "apc.gc_ttl=0"},
		Good:  Example{Text: "apc.gc_ttl=3600"},
		basis: oneLine,
		check: checkAPCGCTTL,
	})
}

func checkAPCGCTTL(p *pass) {
	for _, a := range p.zero("apc.gc_ttl") {
		p.onValue(a, "entries that a crashed or killed worker was using stay allocated until PHP restarts", "write 3600, the default")
	}
}
