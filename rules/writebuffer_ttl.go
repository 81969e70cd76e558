package rules

import (
	"fmt"
	"slices"
)

func init() {
	const plugin = "\n-- config.php --\n<?php\ndefine('APC_CACHE_API_USER', 'cron');"
	register(Rule{
		Name:     "buffer-counters-evicted",
		Title:    "The user cache may evict buffered YOURLS clicks",
		Severity: Warning,
		Explanation: "The plugin's click counters have no ttl of their own, and are flushed only at a later click. With apc.ttl (APCu) " +
			"or apc.user_ttl (APC) above 0, the cache may remove a counter that is idle for that long. Its clicks are then " +
			"lost.",
		Bad:   Example{Text: "apc.ttl=3600" + plugin},
		Good:  Example{Text: "apc.ttl=0" + plugin},
		check: checkBufferTTL,
	})
}

func checkBufferTTL(p *pass) {
	configs := p.pluginConfigs()
	i := slices.IndexFunc(configs, pluginConfig.Buffers)
	if i < 0 {
		return
	}
	name := "apc.ttl"
	if !p.Target.APC.IsZero() {
		name = "apc.user_ttl"
	}
	for _, a := range p.nonZero(name) {
		p.onValue(a, fmt.Sprintf("clicks that %s buffers can be lost when a link gets no click for %s", configs[i].source.Path, valueOf(a)),
			"write 0, so that entries with no ttl of their own stay")
	}
}
