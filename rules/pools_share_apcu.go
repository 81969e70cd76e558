package rules

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "pools-share-apcu",
		Title:    "One pool can read and clear another's user cache",
		Severity: Note,
		Explanation: "All pools of one FPM master share one APCu or APC, which has no permissions. Only a separate master for each " +
			"user keeps their entries apart.",
		Bad: Example{Text: `
extension=apcu
opcache.validate_permission=1
-- pool.d/sites.conf --
[one]
user = one
[two]
user = two`},
		Good: Example{Text: `
extension=apcu
opcache.validate_permission=1
-- pool.d/sites.conf --
[one]
user = one
[two]
user = two
php_admin_flag[apc.enabled] = off`},
		check: checkPoolsShareAPCu,
	})
}

func checkPoolsShareAPCu(p *pass) {
	pools, family := p.tenants(), p.userCache()
	if pools != nil && p.mention(family) != nil && p.runs(family, pools[0]) && p.runs(family, pools[1]) {
		p.report(pools[1].Keys["user"].ValuePlace(), "apc.enabled",
			fmt.Sprintf("pools %s and %s have different users and one %s, so each can read and overwrite the other's entries", pools[0].Name, pools[1].Name, family.Product()),
			"run a separate FPM master for each, or switch apc.enabled off in the pools that do not need it")
	}
}

// tenants gives two pools that run as different users, or nil.
func (p *pass) tenants() []*directives.View {
	pools := p.Pools()
	if i := slices.IndexFunc(pools, func(pool *directives.View) bool { return pool.Keys["user"] != nil }); i >= 0 {
		if other := differing(pools, pools[i], "user"); other != nil {
			return []*directives.View{pools[i], other}
		}
	}
	return nil
}
