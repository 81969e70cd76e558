package rules

func init() {
	register(Rule{
		Name:     "apc-segments",
		Title:    "apc.shm_segments is ignored",
		Severity: Error,
		Explanation: "The usual build always has one segment of memory. Any other number only logs a warning, so the size of the cache " +
			"is apc.shm_size. APCu 5.1.25 removed the setting.",
		Flags: "--apcu 5.1.22",
		Bad: Example{Text: `
apc.shm_size=32M
apc.shm_segments=4`},
		Good:  Example{Text: "apc.shm_size=128M"},
		check: checkAPCSegments,
	})
}

func checkAPCSegments(p *pass) {
	for _, a := range p.inForce("apc.shm_segments") {
		if a.Reading.Int != 1 && (p.Target.APC.IsZero() || p.Target.APC.AtLeast("3.0.13")) {
			p.onValue(a, "this line does nothing but log a warning: there is always one segment", "remove it, and put the whole size into "+apcSize)
		}
	}
}
