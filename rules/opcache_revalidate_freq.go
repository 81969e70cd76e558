package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "opcache-revalidate-freq",
		Title:    "opcache.revalidate_freq delays edits, or has no effect",
		Severity: Warning,
		Explanation: "A cached script is checked at most this often, so in development an edit takes that long to show. With " +
			"opcache.validate_timestamps=0 it is never checked, and the interval means nothing.",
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
			p.onValue(a, "files are never checked again, because "+opcacheTimestamps+" is off", "remove the line").noteIf(true)
		case p.inDevelopment() && a.Reading.Int > noticeable:
			p.onValue(a, delay, "write 0 in development").noteIf(p.guessed("env"))
		case a.Reading.Int >= forgotten && p.Target.Deploy != directives.Container:
			p.onValue(a, delay+", so old and new code mix after an update", "write 60 or less, or reload PHP at every release").
				noteIf(!p.app.rewritesItself && p.Target.Deploy != directives.InPlace || p.guessed("app") && p.guessed("deploy"))
		}
	}
}
