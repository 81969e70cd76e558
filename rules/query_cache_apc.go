package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "query-cache-apc",
		Title:    "mysqlnd_qc's APC handler conflicts with APC's settings",
		Severity: Warning,
		Explanation: "The APC handler does not start if APC is off, or if apc.slam_defense is on, which is the default. It logs a " +
			"warning if the two extensions differ in use_request_time. It is the only shared handler with slam defense, and " +
			"it does not work with APCu.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad: Example{Text: `
mysqlnd_qc.slam_defense=1
apc.slam_defense=1`},
		Good: Example{Text: `
mysqlnd_qc.slam_defense=1
apc.slam_defense=0
apc.use_request_time=0`},
		check: checkQueryCacheAPC,
	})
}

func checkQueryCacheAPC(p *pass) {
	if !p.usesQueryCache() {
		return
	}
	related, values := p.mention(directives.QueryCache, querySlamDefense, "mysqlnd_qc.apc_prefix"), p.Values()
	// Scripts choose the handler. Only these two settings show that they choose this one.
	unsure := !values.Bool(querySlamDefense) && p.atStartup("mysqlnd_qc.apc_prefix") == nil
	const refuses = "mysqlnd_qc's APC handler refuses to start while "
	switch {
	case !settled(p.Global, "apc.enabled", apcSlamDefense):
	case !values.Bool("apc.enabled"):
		p.onSetting(p.Global, "apc.enabled", related, refuses+"APC is off", "set apc.enabled=1").noteIf(unsure)
	case values.Bool(apcSlamDefense):
		p.onSetting(p.Global, apcSlamDefense, related, refuses+apcSlamDefense+" is on", "set "+apcSlamDefense+"=0").
			noteIf(p.atStartup(apcSlamDefense) == nil && (unsure || p.Fragment))
	case values.Bool("apc.use_request_time") != values.Bool("mysqlnd_qc.use_request_time"):
		p.onSetting(p.Global, "mysqlnd_qc.use_request_time", related, "the APC handler warns that the two use_request_time settings differ",
			"give apc.use_request_time and mysqlnd_qc.use_request_time one value").noteIf(unsure || p.atStartup("mysqlnd_qc.use_request_time") == nil)
	}
}

// usesQueryCache reports whether mysqlnd_qc runs beside legacy APC.
func (p *pass) usesQueryCache() bool {
	return !p.Target.APC.IsZero() && p.mention(directives.QueryCache) != nil
}
