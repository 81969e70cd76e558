package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "opcache-stale-code",
		Title:    "OPcache never notices a changed file",
		Severity: Warning,
		Explanation: "With opcache.validate_timestamps=0, new code runs only after a reset or a reload of PHP. That suits an image " +
			"that is replaced at each release. It does not suit development, files that are updated in place, or an " +
			"application that updates itself.",
		Flags: "--deploy in-place",
		Bad:   Example{Text: "opcache.validate_timestamps=0"},
		Good:  Example{Text: "opcache.validate_timestamps=1"},
		check: checkOPcacheStaleCode,
	})
}

func checkOPcacheStaleCode(p *pass) {
	for _, a := range p.zero(opcacheTimestamps) {
		if !p.app.needs(a.Name) {
			p.reportStale(a)
		}
	}
}

// reportStale reports a line that switches off the checks for changed files, unless each release is a new container.
func (p *pass) reportStale(a *line) {
	const advice = "write 1, or reload PHP at every release"
	switch deploy := p.Target.Deploy; {
	case p.inDevelopment():
		p.onValue(a, "edits do not show until PHP restarts", "write 1 in development").noteIf(p.guessed("env"))
	case deploy == directives.Container, p.runsOnce():
	case p.app.rewritesItself:
		p.onValue(a, p.app.title+" rewrites its own PHP files, and the old ones stay cached until PHP restarts", "write 1").noteIf(p.guessed("app"))
	case deploy == directives.InPlace:
		p.onValue(a, "after an update in place, the old code keeps running until PHP restarts", advice).noteIf(p.guessed("deploy") || p.app.resetsOnDeploy)
	case deploy == directives.Symlink:
		p.onValue(a, "a new release does not run until the cache is reset", advice).noteIf(p.guessed("deploy") || p.app.resetsOnDeploy || p.followsSymlink())
	default:
		p.onValue(a, "changed files are not noticed until PHP restarts", advice).noteIf(true)
	}
}
