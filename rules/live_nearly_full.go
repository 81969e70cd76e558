package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "live-nearly-full",
		Title:    "Nine tenths of a limit are used",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "This covers OPcache's memory, keys and interned strings, APCu's memory and the realpath cache. Wasted memory does not " +
			"count, because a restart frees it. A full interned buffer sets no flag: scripts silently grow by up to two fifths. " +
			"APCu's figure includes expired entries, so it is a note where APCu sweeps those before it wipes.",
		Bad: Example{Text: "opcache.interned_strings_buffer=8", Given: "All 8 MB of the interned buffer are used.",
			Live: exampleOPcache(func(c *LiveOPcache) { c.Interned.Used = c.Interned.Limit })},
		Good:  healthyServer(),
		check: checkLiveNearlyFull,
	})
}

func checkLiveNearlyFull(p *pass) {
	live := p.in.Live
	report := func(directive string, limit int64, format string, figures string) *Finding {
		return p.onServer(directive, fmt.Sprintf(format, figures), p.raise(directive, limit))
	}
	if c := live.OPcache; c != nil {
		keysRanOut := c.Full && c.Keys.free() <= 0
		if c.Memory.nearlySpent() && (!c.Full || keysRanOut) {
			report(opcacheMemory, c.Memory.Limit/megabyte,
				"OPcache has used %s, and a script that does not fit is compiled on each request", c.Memory.inBytes())
		}
		if c.Keys.nearlySpent() && !keysRanOut {
			report(opcacheKeys, c.Keys.Limit,
				"OPcache has used %s keys, and stores nothing more once they run out", fmt.Sprintf("%d of %d", c.Keys.Used, c.Keys.Limit))
		}
		if c.Interned.nearlySpent() {
			report(opcacheInterned, c.Interned.Limit/megabyte,
				"the buffer for interned strings has used %s, and new scripts take more memory once it is full", c.Interned.inBytes())
		}
	}
	if c := live.APCu; c != nil && c.Memory.nearlySpent() && c.Expunges == 0 {
		sweeps := p.Values().Int("apc.ttl") != 0 || p.Target.APCu.AtLeast("5.1.25")
		report(apcSize, c.Memory.Limit, "APCu has used %s, and is wiped when a value does not fit", c.Memory.inBytes()).noteIf(sweeps)
	}
	if c := live.Realpath; c != nil && c.nearlySpent() {
		report(realpathSize, c.Limit, "a worker's realpath cache has used %s, and paths that do not fit are looked up on disk each time", c.inBytes())
	}
}
