package rules

import (
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "jit-off",
		Title:    "The JIT is asked for and stays off",
		Severity: Warning,
		Explanation: "The JIT needs both a mode and a buffer. Up to PHP 8.3 the mode is on by default and the buffer is 0. From " +
			"8.4 the buffer is 64M and the mode is disable. Debian's drop-in sets the mode to off.",
		Flags: "--php 8.2",
		Bad:   Example{Text: "opcache.jit=tracing"},
		Good: Example{Text: `
opcache.jit=tracing
opcache.jit_buffer_size=64M`},
		check: checkJITOff,
	})
}

const (
	jitMode   = "opcache.jit"
	jitBuffer = "opcache.jit_buffer_size"
)

func checkJITOff(p *pass) {
	if !settled(p.Global, jitBuffer) {
		return
	}
	if !p.Values().Bool(jitBuffer) && !p.triedLater(jitBuffer) {
		for _, a := range p.nonZero(jitMode) {
			byDefault := p.atStartup(jitBuffer) == nil
			p.onValue(a, "this line does nothing: "+jitBuffer+" is 0, so the JIT stays off", "add "+jitBuffer+"=64M to php.ini").
				noteIf(byDefault && (p.Fragment || p.guessed("php")))
		}
	}
	// Where some line asks for a mode, what became of that line is the finding.
	if !settled(p.Global, jitMode) || p.Values().Bool(jitMode) || slices.ContainsFunc(p.Named(jitMode), func(a *line) bool { return a.Reading.Int != 0 }) {
		return
	}
	for _, a := range p.nonZero(jitBuffer) {
		const advice = "write " + jitMode + "=tracing in a file that is read last, or remove this line"
		if mode := p.atStartup(jitMode); mode == nil {
			p.onValue(a, "the JIT stays off: since PHP 8.4 it also needs a mode", advice).noteIf(p.Fragment || p.guessed("php"))
		} else {
			p.onValue(a, "the JIT stays off: "+where(mode, a)+" switches it off", advice).noteIf(mode.Source == a.Source || !p.isPackaged(mode))
		}
	}
}

// triedLater reports whether a pool or a folder tries to set what only a start-up file can.
func (p *pass) triedLater(name string) bool {
	return slices.ContainsFunc(p.Named(name), func(a *line) bool { return a.Reason == directives.TooLate || a.Reason == directives.SystemOnly })
}
