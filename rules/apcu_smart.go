package rules

func init() {
	register(Rule{
		Name:     "apcu-smart",
		Title:    "apc.smart makes stores fail",
		Severity: Warning,
		Explanation: "Up to APCu 5.1.24, a positive apc.smart keeps a full cache from being wiped while enough memory is free in " +
			"total. In a fragmented cache no single block is large enough, so stores fail, and no counter shows it.",
		Flags: "--apcu 5.1.22",
		Bad:   Example{Text: "apc.smart=1"},
		Good:  Example{Text: "apc.smart=0"},
		check: checkAPCuSmart,
	})
}

func checkAPCuSmart(p *pass) {
	for _, a := range p.nonZero("apc.smart") {
		if a.Reading.Int > 0 && p.Target.APCu.AtMost("5.1.24") {
			p.onValue(a, "once the cache is fragmented, stores fail without a message", "write 0").noteIf(p.guessed("apcu"))
		}
	}
}
