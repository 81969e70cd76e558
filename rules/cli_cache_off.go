package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "cli-cache-off",
		Title:    "Cache settings for the command line, where the cache is off",
		Severity: Warning,
		Explanation: "On the command line OPcache, and with it the JIT and preloading, runs only with opcache.enable_cli=1. APCu " +
			"needs apc.enable_cli=1; without it every store fails. Only a JIT that was asked for gets a warning.",
		Flags: "--php 8.2 --sapi cli",
		Bad: Example{Text: `
opcache.jit=tracing
opcache.jit_buffer_size=64M`},
		Good: Example{Text: `
opcache.enable_cli=1
opcache.jit=tracing
opcache.jit_buffer_size=64M`},
		check: checkCLICacheOff,
	})
}

func checkCLICacheOff(p *pass) {
	if !p.serves(directives.CLI) || p.guessed("sapi") {
		return
	}
	const opcache, apc = "opcache.enable_cli", "apc.enable_cli"
	values := p.Values()
	if buffer := p.atStartup(jitBuffer); buffer != nil && values.Bool(jitBuffer) && values.Bool(jitMode) && !values.Bool(opcache) && settled(p.Global, opcache) {
		p.onSetting(p.Global, opcache, buffer, "the JIT stays off, because OPcache is off on the command line", "add "+opcache+"=1").
			noteIf(p.mayBeElsewhere(p.Global, opcache) || p.Certainty("sapi") != directives.Given)
	}
	if a := p.atStartup(apcSize); a != nil && p.atStartup(apc) == nil {
		p.report(a.NamePlace(), apc, "the cache is off on the command line, so every store fails", "add "+apc+"=1 if scripts rely on it").noteIf(true)
	}
}
