package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "query-cache-stampede",
		Title:    "An expired query result sends every client to the database",
		Severity: Warning,
		Explanation: "Without slam defense, every client that finds an expired mysqlnd_qc entry runs the query, until the first one " +
			"has stored the result. With it, one client runs the query and the others get the old result, for " +
			"mysqlnd_qc.slam_defense_ttl seconds. apctune simulate stampede shows the difference.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad: Example{Text: `
mysqlnd_qc.cache_by_default=1
mysqlnd_qc.slam_defense=0`},
		Good: Example{Text: `
apc.slam_defense=0
apc.use_request_time=0
mysqlnd_qc.cache_by_default=1
mysqlnd_qc.slam_defense=1`},
		check: checkQueryCacheStampede,
	})
}

const querySlamDefense = "mysqlnd_qc.slam_defense"

func checkQueryCacheStampede(p *pass) {
	related := p.mention(directives.QueryCache, "mysqlnd_qc.cache_by_default", "mysqlnd_qc.ttl")
	if related == nil || !settled(p.Global, querySlamDefense) {
		return
	}
	if !p.Values().Bool(querySlamDefense) {
		p.onSetting(p.Global, querySlamDefense, related, "when an entry expires, every client runs its query until one has stored it again",
			"set "+querySlamDefense+"=1, with the APC handler").noteIf(p.atStartup(querySlamDefense) == nil || p.inDevelopment())
		return
	}
	for _, a := range p.zero("mysqlnd_qc.slam_defense_ttl") {
		p.onValue(a, "slam defense has no effect: with 0 seconds, no client gets the old result", "write a time that covers the slowest query")
	}
}
