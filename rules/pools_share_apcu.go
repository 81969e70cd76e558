package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "pools-share-apcu",
		Title:    "One pool can read and clear another's user cache",
		Severity: Note,
		Explanation: "All pools of an FPM master share one APCu or APC segment, which has no permissions. Only a master for each " +
			"tenant keeps them apart.",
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
			"run a master for each, or switch apc.enabled off in the pools that do not need it")
	}
}
