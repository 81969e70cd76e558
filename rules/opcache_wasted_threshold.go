package rules

func init() {
	register(Rule{
		Name:     "opcache-wasted-threshold",
		Title:    "A full OPcache would not restart",
		Severity: Warning,
		Explanation: "A full OPcache restarts only when outdated scripts take opcache.max_wasted_percentage of its memory. Until then " +
			"it stays full, and changed scripts are compiled on every request.",
		Bad:   Example{Text: "opcache.max_wasted_percentage=50"},
		Good:  Example{Text: "opcache.max_wasted_percentage=10"},
		check: checkOPcacheWastedThreshold,
	})
}

func checkOPcacheWastedThreshold(p *pass) {
	const high, extreme = 25, 40 // vendors advise 5 to 15
	for _, a := range p.inForce("opcache.max_wasted_percentage") {
		if a.Reading.Int >= high && p.Values().Bool(opcacheTimestamps) {
			p.onValue(a, "once full, the cache stores nothing more until "+valueOf(a)+" of it is outdated", "write a number from 5 to 15").noteIf(a.Reading.Int < extreme)
		}
	}
}
