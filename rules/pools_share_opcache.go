package rules

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "pools-share-opcache",
		Title:    "One pool can run another's cached scripts",
		Severity: Warning,
		Explanation: "All pools of one FPM master share one OPcache. Without opcache.validate_permission, a cached script runs " +
			"whatever its file's permissions are, so one user can include another's config.php. Without " +
			"opcache.validate_root, the same path in two chroots counts as one script.",
		Bad: Example{Text: `
-- pool.d/sites.conf --
[one]
user = one
chroot = /srv/one
[two]
user = two
chroot = /srv/two`},
		Good: Example{Text: `
opcache.validate_permission=1
opcache.validate_root=1
-- pool.d/sites.conf --
[one]
user = one
chroot = /srv/one
[two]
user = two
chroot = /srv/two`},
		check: checkPoolsShareOPcache,
	})
}

func checkPoolsShareOPcache(p *pass) {
	for _, risk := range []struct{ key, directive, outcome string }{
		{"chroot", "opcache.validate_root", "have different chroots and share one OPcache, so one can run the other's script if the paths are the same"},
		{"user", "opcache.validate_permission", "have different users and share one OPcache, so each can include scripts that only the other may read"},
	} {
		pools := slices.DeleteFunc(p.Pools(), func(pool *directives.View) bool { return !p.runs(directives.OPcache, pool) })
		exposed := slices.IndexFunc(pools, func(pool *directives.View) bool {
			return pool.Values.Has(risk.directive) && !pool.Values.Bool(risk.directive) && settled(pool, risk.directive) && pool.Keys[risk.key] != nil
		})
		if exposed < 0 {
			continue
		}
		pool := pools[exposed]
		if other := differing(pools, pool, risk.key); other != nil {
			p.onSetting(pool, risk.directive, pool.Keys[risk.key], fmt.Sprintf("pools %s and %s %s", pool.Name, other.Name, risk.outcome),
				"set "+risk.directive+"=1 in php.ini").noteIf(pool.Winner(risk.directive) == nil && p.projectMaySet(risk.directive))
		}
	}
}

// differing finds a pool whose user or chroot is not that of the given one. A pool that names no user may have any.
func differing(pools []*directives.View, pool *directives.View, key string) *directives.View {
	for _, other := range pools {
		if theirs := other.Keys[key]; theirs == nil && key == "chroot" || theirs != nil && theirs.Raw != pool.Keys[key].Raw {
			return other
		}
	}
	return nil
}
