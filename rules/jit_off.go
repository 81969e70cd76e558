package rules

import (
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "jit-off",
		Title:    "The JIT lacks a mode, a buffer or shared memory",
		Severity: Warning,
		Explanation: "The JIT needs a mode in opcache.jit and a size in opcache.jit_buffer_size. Up to PHP 8.3 the buffer is 0 by " +
			"default. From 8.4 the mode is disable by default. Debian's 10-opcache.ini sets the mode to off. With " +
			"opcache.file_cache_only there is no JIT at all.",
		Flags: "--php 8.2",
		Bad:   Example{Text: "opcache.jit=tracing"},
		Good: Example{Text: `
opcache.jit=tracing
opcache.jit_buffer_size=64M`},
		check: checkJITOff,
	})
}

func checkJITOff(p *pass) {
	if !settled(p.Global, jitBuffer) {
		return
	}
	p.checkJITHasBuffer()
	p.checkJITHasMode()
	if a := p.jitRequest(); a != nil && p.Values().Bool(opcacheFileOnly) && settled(p.Global, opcacheFileOnly) {
		p.onValue(a, "the JIT stays off: it needs shared memory, and "+opcacheFileOnly+" is on", "set "+opcacheFileOnly+"=0, or remove this line")
	}
}

func (p *pass) checkJITHasBuffer() {
	const advice = "add " + jitBuffer + "=64M to php.ini"
	if p.triedLater(jitBuffer) {
		return
	}
	byDefault := p.atStartup(jitBuffer) == nil
	for _, a := range p.nonZero(jitMode) {
		switch {
		case !p.Values().Bool(jitBuffer):
			p.onValue(a, "this line does nothing: "+jitBuffer+" is 0, so the JIT stays off", advice).noteIf(byDefault && (p.projectMaySet(jitBuffer) || p.guessed("php")))
		case byDefault && p.guessed("php"):
			p.onValue(a, "before PHP 8.4 the JIT stays off, because "+jitBuffer+" is 0 by default", advice).noteIf(true)
		}
	}
}

func (p *pass) checkJITHasMode() {
	// Where some line asks for a mode, what became of that line is the finding.
	asked := slices.ContainsFunc(p.Named(jitMode), func(a *line) bool { return a.Reading.Int != 0 })
	if asked || !settled(p.Global, jitMode) || p.Values().Bool(jitMode) {
		return
	}
	for _, a := range p.nonZero(jitBuffer) {
		mode := p.atStartup(jitMode)
		if mode == nil {
			p.onValue(a, "the JIT stays off: from PHP 8.4 it also needs a mode", "add "+jitMode+"=tracing, or remove this line").noteIf(p.projectMaySet(jitMode) || p.guessed("php"))
			continue
		}
		p.onValue(a, "the JIT stays off: "+where(mode, a)+" switches it off", "set "+jitMode+"=tracing in a file that is read after it, or remove this line").
			noteIf(mode.Source == a.Source || !p.isPackaged(mode))
	}
}

// triedLater reports whether a pool or a folder tries to set what only a start-up file can.
func (p *pass) triedLater(name string) bool {
	return slices.ContainsFunc(p.Named(name), func(a *line) bool { return a.Reason == directives.TooLate || a.Reason == directives.SystemOnly })
}
