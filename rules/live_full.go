package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "live-full",
		Title:    "OPcache is full and stays full",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "OPcache never evicts. Once its memory or its keys have run out it stores nothing more, and every other script is " +
			"compiled on each request. It restarts only when changed files have wasted enough memory, so it can stay full for good " +
			"with a restart count of zero.",
		Bad: Example{Text: "opcache.memory_consumption=128", Given: "All 128 MB are used, and the full flag is set.",
			Live: exampleOPcache(func(c *LiveOPcache) { c.Memory.Used, c.Full = c.Memory.Limit, true })},
		Good:  healthyServer(),
		check: checkLiveFull,
	})
}

func checkLiveFull(p *pass) {
	const effect = ", so it takes no new script"
	switch c := p.in.Live.OPcache; {
	case c == nil || !c.Full || c.RestartPending:
	case c.Keys.free() <= 0:
		p.onServer(opcacheKeys, fmt.Sprintf("OPcache is stuck full: all %d keys are taken%s", c.Keys.Limit, effect), p.raise(opcacheKeys, c.Keys.Limit))
	default:
		p.onServer(opcacheMemory, fmt.Sprintf("OPcache is stuck full: its %s are used up%s", size(c.Memory.Limit), effect), p.raise(opcacheMemory, c.Memory.Limit/megabyte))
	}
}
