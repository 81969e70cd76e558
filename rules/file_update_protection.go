package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "file-update-protection",
		Title:    "A half-written file can be cached, or a new one stays uncached",
		Severity: Warning,
		Explanation: "OPcache and APC do not cache a file that is younger than this many seconds, because it may still be incomplete. " +
			"With 0, a request during a copy can cache half a script. That is safe only if files arrive by rename or never " +
			"change. With a long time, each release runs uncached for that long.",
		Flags: "--deploy in-place",
		Bad:   Example{Text: "opcache.file_update_protection=0"},
		Good:  Example{Text: "opcache.file_update_protection=2"},
		check: checkFileUpdateProtection,
	})
}

func checkFileUpdateProtection(p *pass) {
	const long = 300 // seconds
	for _, a := range p.inForce("opcache.file_update_protection", "apc.file_update_protection") {
		switch deploy := p.Target.Deploy; {
		case a.Reading.Int >= long:
			p.onValue(a, "a changed file is compiled on every request for "+valueOf(a), "write 2, the default")
		case a.Reading.Int > 0, deploy == directives.Container, deploy == directives.Symlink, p.inDevelopment():
		default:
			inPlace := deploy == directives.InPlace && !p.guessed("deploy") || p.app.rewritesItself && !p.guessed("app")
			p.onValue(a, "a request that arrives while a file is being written can cache half of it", "write 2, the default").noteIf(!inPlace)
		}
	}
}
