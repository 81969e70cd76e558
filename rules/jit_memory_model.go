package rules

import "github.com/apctune/apctune/directives/layout"

func init() {
	register(Rule{
		Name:     "jit-memory-model",
		Title:    "System V shared memory cannot hold the JIT's buffer",
		Severity: Error,
		Explanation: "With opcache.preferred_memory_model=shm, OPcache's memory comes in pieces of 32 MB. If the JIT's buffer is " +
			"larger, PHP stops with \"Insufficient shared memory\". That happens even with opcache.jit=0, but not with " +
			"opcache.jit=disable.",
		Flags: "--php 8.4",
		Bad: Example{Text: `
opcache.preferred_memory_model=shm
opcache.jit=tracing`},
		Good:  Example{Text: "opcache.jit=tracing"},
		check: checkJITMemoryModel,
	})
}

func checkJITMemoryModel(p *pass) {
	const piece = 32 * megabyte
	if !layout.JITOf(p.Values()).Mapped || p.Values().Int(jitBuffer) <= piece || !p.jitMayRun() || !settled(p.Global, jitMode, jitBuffer) {
		return
	}
	for _, a := range p.inForce("opcache.preferred_memory_model") {
		if a.Raw == "shm" {
			p.onValue(a, "PHP will not start: the memory model shm cannot hold a JIT buffer of more than 32 MB", "remove this line, so that OPcache uses mmap").
				noteIf(p.jitHangsOnGuess())
		}
	}
}
