package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
)

func init() {
	register(Rule{
		Name:     "jit-buffer-large",
		Title:    "The JIT buffer is larger than the processor allows",
		Severity: Error,
		Explanation: "From PHP 8.4, opcache.jit_buffer_size may be at most 2G on x86-64 and 128M on ARM64. With more, PHP logs a " +
			"warning and runs without the JIT. Give --platform arm64 for Apple Silicon and Graviton. The ARM64 limit was " +
			"read in PHP's source, and not run.",
		Flags: "--php 8.4",
		Bad: Example{Text: `
opcache.jit=tracing
opcache.jit_buffer_size=4G`},
		Good: Example{Text: `
opcache.jit=tracing
opcache.jit_buffer_size=128M`},
		check: checkJITBufferLarge,
	})
}

func checkJITBufferLarge(p *pass) {
	if p.jitRequest() == nil {
		return
	}
	onARM := p.Target
	onARM.Platform = directives.ARM64
	for _, a := range p.inForce(jitBuffer) {
		limit, limitOnARM := largestJITBuffer(p.Target), largestJITBuffer(onARM)
		switch {
		case a.Reading.Int > limit:
			onlyOnARM := layout.JITOf(p.Values()).Mapped
			p.onValue(a, fmt.Sprintf("the JIT stays off: from PHP 8.4 its buffer may be at most %s on this processor", size(limit)), "write 128M or less").
				noteIf(p.guessed("php") || onlyOnARM && p.guessed("platform"))
		case a.Reading.Int > limitOnARM && p.Target.Platform == "":
			p.onValue(a, fmt.Sprintf("on ARM64 the JIT stays off: from PHP 8.4 its buffer may be at most %s there", size(limitOnARM)),
				"write 128M, or give --platform amd64 if PHP never runs on ARM").noteIf(true)
		}
	}
}
