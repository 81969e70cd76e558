package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "live-restarts",
		Title:    "OPcache has emptied itself for lack of room",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "When a script does not fit and enough memory is wasted, OPcache drops everything. Requests run uncached until the " +
			"workers are idle, and then all of them compile at once. Less than one restart a day is a note, since that is how a " +
			"cache sheds the files of old deploys.",
		Bad: Example{Text: "opcache.memory_consumption=128", Given: "OPcache has restarted 12 times for lack of memory.",
			Live: exampleOPcache(func(c *LiveOPcache) { c.OOMRestarts = 12 })},
		Good:  healthyServer(),
		check: checkLiveRestarts,
	})
}

func checkLiveRestarts(p *pass) {
	c := p.in.Live.OPcache
	if c == nil {
		return
	}
	report := func(restarts int64, lacking, directive string, limit int64) {
		if words, rare := p.in.Live.howOften(restarts); restarts > 0 {
			p.onServer(directive, fmt.Sprintf("OPcache has run out of %s and dropped every script %s", lacking, words), p.raise(directive, limit)).noteIf(rare)
		}
	}
	// A pending restart is counted only when it happens.
	oom, hash := c.OOMRestarts, c.HashRestarts
	if c.Full && c.RestartPending && c.Keys.free() <= 0 {
		hash++
	} else if c.Full && c.RestartPending {
		oom++
	}
	report(oom, "memory", opcacheMemory, c.Memory.Limit/megabyte)
	report(hash, "keys", opcacheKeys, c.Keys.Limit)
}
