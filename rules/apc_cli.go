package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "apc-cli",
		Title:    "A cache setting harms command-line scripts",
		Severity: Warning,
		Explanation: "Each command-line run has its own cache, which starts empty. So APC's opcode cache gains nothing there, and it " +
			"breaks phar tools such as Composer. With apc.use_request_time=1 the cache's clock stands still for the whole " +
			"run, so the entries of a long-running worker never expire.",
		Flags: "--sapi cli",
		Bad: Example{Text: `
apc.enable_cli=1
apc.use_request_time=1`},
		Good: Example{Text: `
apc.enable_cli=1
apc.use_request_time=0`},
		check: checkAPCCLI,
	})
}

func checkAPCCLI(p *pass) {
	for _, a := range p.nonZero("apc.enable_cli") {
		if a.Directive.Family == directives.APC && p.Values().Bool("apc.cache_by_default") {
			p.onValue(a, "APC caches the opcodes of command-line scripts, which gains nothing and breaks phar tools such as Composer",
				"write 0; if scripts need the user cache, set apc.cache_by_default=0 for the command line").
				noteIf(p.guessed("apc") && p.loader("apc") == nil)
		}
	}
	for _, a := range p.nonZero("apc.use_request_time") {
		if p.Values().Bool("apc.enable_cli") {
			p.onValue(a, "no cache entry expires while a command-line script runs", "write 0").noteIf(!p.Target.SAPI.CommandLine() || p.guessed("sapi"))
		}
	}
}
