package rules

func init() {
	register(Rule{
		Name:     "live-expunges",
		Title:    "APCu has been wiped for lack of room",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "APCu does not evict its least used entries. When a value does not fit it drops all of them, and the application " +
			"rebuilds everything at once. Its hit counters start again too, so the hit ratio hides this. Less than one wipe a day is a note.",
		Bad: Example{Text: "apc.shm_size=32M", Given: "APCu counts 40 expunges.",
			Live: &Live{APCu: &LiveAPCu{Memory: Usage{12 * megabyte, 32 * megabyte}, LargestFreeBlock: 20 * megabyte, Expunges: 40}}},
		Good:  healthyServer(),
		check: checkLiveExpunges,
	})
}

func checkLiveExpunges(p *pass) {
	if c := p.in.Live.APCu; c != nil && c.Expunges > 0 {
		words, rare := p.in.Live.howOften(c.Expunges)
		p.onServer(apcSize, "APCu has run out of memory and dropped every entry "+words, p.raise(apcSize, c.Memory.Limit)).noteIf(rare)
	}
}
