package rules

import (
	"cmp"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "cli-cache-off",
		Title:    "Cache settings for the command line, where the cache is off",
		Severity: Warning,
		Explanation: "On the command line OPcache, the JIT and preloading run only with opcache.enable_cli=1. APCu needs " +
			"apc.enable_cli=1, or every store fails. This includes workers such as RoadRunner, Swoole and queues. For short " +
			"scripts, only a JIT that stays off is a warning.",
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
	const opcache, apc = "opcache.enable_cli", "apc.enable_cli"
	if !p.Target.SAPI.CommandLine() || p.guessed("sapi") {
		return
	}
	// A folder or an image for the command line often shares its files with a web server.
	mayServeWeb := p.serves(directives.CLI) && p.Certainty("sapi") != directives.Given
	if !p.Values().Bool(opcache) && settled(p.Global, opcache) {
		unsure := mayServeWeb || p.projectMaySet(opcache)
		jit := cmp.Or(p.atStartup(jitBuffer), p.atStartup(jitMode))
		switch memory := p.atStartup(opcacheMemory); {
		case jit != nil && p.Values().Bool(jitBuffer) && p.Values().Bool(jitMode):
			p.onSetting(p.Global, opcache, jit, "the JIT stays off, because OPcache is off on the command line", "set "+opcache+"=1").noteIf(unsure)
		case memory != nil && p.serves(directives.Worker) && p.atStartup(opcache) == nil:
			p.report(memory.NamePlace(), opcache, "the OPcache settings have no effect: workers run on the command line, where OPcache is off", "set "+opcache+"=1").noteIf(unsure)
		}
	}
	if a := p.atStartup(apcSize); a != nil && p.atStartup(apc) == nil {
		p.report(a.NamePlace(), apc, "APCu is off on the command line, so every store fails", "set "+apc+"=1 if scripts rely on it").
			noteIf(!p.serves(directives.Worker) || p.Fragment)
	}
}
