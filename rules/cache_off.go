package rules

import (
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "cache-off",
		Title:    "The opcode cache is switched off in production",
		Severity: Warning,
		Explanation: "Without an opcode cache PHP compiles every script on every request, so a page takes several times as long. Plain " +
			"CGI and the command line get no finding.",
		Flags: "--env production",
		Bad:   Example{Text: "opcache.enable=0"},
		Good:  Example{Text: "opcache.enable=1"},
		check: checkCacheOff,
	})
}

func checkCacheOff(p *pass) {
	if p.inDevelopment() || p.runsOnce() || slices.ContainsFunc(p.Assignments, p.cachesOpcodes) {
		return
	}
	name := "opcache.enable"
	if !p.Target.APC.IsZero() && !p.Values().Bool(name) && p.atStartup(name) == nil {
		name = "apc.enabled"
	}
	// An attempt to switch it on later has a finding of its own.
	triedLater := slices.ContainsFunc(p.Named(name), func(a *line) bool { return a.Reason == directives.CannotEnable })
	if a := p.atStartup(name); a != nil && isSound(a) && a.Reading.Int == 0 && !triedLater {
		p.onValue(a, "the opcode cache is off, so every script is compiled on every request", "write 1").noteIf(p.guessed("env"))
	}
}
