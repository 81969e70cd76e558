package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "apc-stale-code",
		Title:    "APC never notices a changed file",
		Severity: Warning,
		Explanation: "With apc.stat=0, new code runs only after the cache is cleared. Under FastCGI and FPM, restarting the web server " +
			"does not clear it: PHP itself must restart. An application that rewrites its own files keeps running the old " +
			"ones.",
		Flags: "--php 5.4 --apc 3.1.13 --sapi fastcgi",
		Bad:   Example{Text: "apc.stat=0"},
		Good:  Example{Text: "apc.stat=1"},
		check: checkAPCStaleCode,
	})
}

func checkAPCStaleCode(p *pass) {
	for _, a := range p.zero("apc.stat") {
		if p.serves(directives.FastCGI, directives.FPM) && !p.guessed("sapi") && p.Target.Deploy != directives.Container && !p.app.rewritesItself {
			p.onValue(a, "changed files are not noticed until PHP restarts; restarting the web server is not enough",
				"write 1, or restart PHP itself at every release")
		} else {
			p.reportStale(a)
		}
	}
}
