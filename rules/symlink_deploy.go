package rules

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "symlink-deploy",
		Title:    "The old release keeps running after the symlink is switched",
		Severity: Warning,
		Explanation: "OPcache remembers where a path through the symlink led, with no time limit, so old and new files mix until it is " +
			"reset. There are three cures: reload PHP at each release, let nginx pass $realpath_root, or set " +
			"opcache.revalidate_path=1. The last takes effect after realpath_cache_ttl. If your deploy reloads PHP, say so in " +
			"an ignore comment.",
		Flags: "--deploy symlink",
		Bad:   Example{Text: "opcache.revalidate_path=0"},
		Good:  Example{Text: "opcache.revalidate_path=1"},
		check: checkSymlinkDeploy,
	})
}

const revalidatePath = "opcache.revalidate_path"

func checkSymlinkDeploy(p *pass) {
	const longWait = 600 // seconds; five times the default
	related := p.mention(directives.OPcache, opcacheTimestamps, "opcache.enable")
	if p.Target.Deploy != directives.Symlink || p.runsOnce() || related == nil || p.nginxResolvesRoot() {
		return
	}
	if !p.followsSymlink() && settled(p.Global, revalidatePath) {
		p.onSetting(p.Global, revalidatePath, related, "after the symlink is switched, OPcache keeps running files of the old release",
			"reload PHP at every release, pass $realpath_root from nginx, or set "+revalidatePath+"=1").
			noteIf(p.guessed("deploy") || p.projectMaySet(revalidatePath))
	}
	for _, a := range p.inForce(realpathTTL) {
		if a.Reading.Int > longWait && p.viewOf(a).Values.Bool(realpathSize) && p.followsSymlink() {
			p.onValue(a, "each worker follows the old symlink for up to "+valueOf(a), "write 120 or less, or reload PHP at every release").noteIf(p.guessed("deploy"))
		}
	}
}

// findsNewRelease reports whether a switched symlink leads to the new release without a reset.
func (p *pass) findsNewRelease() bool {
	pools := p.Pools()
	inEveryPool := len(pools) > 0 && !slices.ContainsFunc(pools, func(pool *directives.View) bool { return !pool.Values.Bool(revalidatePath) })
	return p.Values().Bool(revalidatePath) || inEveryPool || p.nginxResolvesRoot()
}

func (p *pass) nginxResolvesRoot() bool {
	for _, source := range p.Sources {
		if source.Layer != directives.LayerNginx {
			continue
		}
		for text := range strings.Lines(source.File.Source) {
			if code, _, _ := strings.Cut(text, "#"); strings.Contains(code, "$realpath_root") {
				return true
			}
		}
	}
	return false
}
