package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "jit-memory",
		Title:    "The tracing JIT leaves less of OPcache for scripts",
		Severity: Note,
		Explanation: "The tracing JIT keeps counters beside each cached script, which adds 50 to 60% to its size. They come out of " +
			"opcache.memory_consumption, not out of opcache.jit_buffer_size. So a cache that was large enough can fill up " +
			"when the JIT is switched on. The note is for a cache of the default size or less.",
		Flags: "--php 8.4",
		Bad:   Example{Text: "opcache.jit=tracing"},
		Good: Example{Text: `
opcache.memory_consumption=192
opcache.jit=tracing`},
		check: checkJITMemory,
	})
}

func checkJITMemory(p *pass) {
	const defaultMemory, largeShare = 128 * megabyte, 0.5
	request := p.jitRequest()
	layout, known := p.soundLayout()
	// A running server and a replay show how full the cache really is.
	measured := p.in.Live != nil || p.measuredEnough(opcacheMemory)
	if request == nil || !known || measured || p.mayBeElsewhere(p.Global, opcacheMemory) {
		return
	}
	if layout.jitShare >= largeShare && layout.memory <= defaultMemory && layout.roomForCode() >= leastRoom {
		p.onValue(request, fmt.Sprintf("with the tracing JIT, OPcache's %s holds about %s of scripts instead of %s",
			size(layout.memory), size(layout.roomForCode()/megabyte*megabyte), size(layout.room()/megabyte*megabyte)),
			"raise "+opcacheMemory+" by half, or find the size with apctune tune")
	}
}
