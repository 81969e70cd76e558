package rules

func init() {
	register(Rule{
		Name:     "apc-gc-ttl",
		Title:    "Memory that a crashed worker was using is never freed",
		Severity: Warning,
		Explanation: "An entry that is removed while a worker reads it is freed when that worker finishes. If the worker has died, the " +
			"entry is freed only after apc.gc_ttl seconds, and 0 means never.",
		Bad:   Example{Text: "apc.gc_ttl=0"},
		Good:  Example{Text: "apc.gc_ttl=3600"},
		basis: oneLine,
		check: checkAPCGCTTL,
	})
}

func checkAPCGCTTL(p *pass) {
	for _, a := range p.zero("apc.gc_ttl") {
		p.onValue(a, "memory that a crashed or killed worker was using is not freed until PHP restarts", "write 3600, the default")
	}
}
