package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "opcache-revalidate-freq",
		Title:    "opcache.revalidate_freq delays edits, or has no effect",
		Severity: Warning,
		Explanation: "OPcache checks a script for changes at most once in this many seconds, so an edit can take that long to show. " +
			"With opcache.validate_timestamps=0 it never checks, and the setting has no effect.",
		Flags: "--env development",
		Bad:   Example{Text: "opcache.revalidate_freq=60"},
		Good:  Example{Text: "opcache.revalidate_freq=0"},
		check: checkOPcacheRevalidateFreq,
	})
}

func checkOPcacheRevalidateFreq(p *pass) {
	const noticeable, forgotten = 5, 3600 // seconds
	for _, a := range p.nonZero("opcache.revalidate_freq") {
		switch view, delay := p.viewOf(a), "a changed file takes up to "+valueOf(a)+" to show"; {
		case !settled(view, opcacheTimestamps):
		case !view.Values.Bool(opcacheTimestamps):
			p.onValue(a, "this setting has no effect: files are never checked, because "+opcacheTimestamps+" is off", "remove the line").noteIf(true)
		case p.inDevelopment() && a.Reading.Int > noticeable:
			p.onValue(a, delay, "write 0 in development").noteIf(p.guessed("env"))
		case a.Reading.Int >= forgotten && p.Target.Deploy != directives.Container:
			p.onValue(a, delay+", so old and new code mix after an update", "write 60 or less, or reload PHP at every release").
				noteIf(!p.app.rewritesItself && p.Target.Deploy != directives.InPlace || p.guessed("app") && p.guessed("deploy"))
		}
	}
}
