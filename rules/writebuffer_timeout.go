package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives/yourls"
)

func init() {
	register(Rule{
		Name:     "buffer-timeout-unreached",
		Title:    "The YOURLS write timeout is above the hard timeout",
		Severity: Error,
		Explanation: "The YOURLS cache plugin tests its hard timeout first, so a longer write timeout is never reached. Every timed " +
			"flush then ignores the server's load. A hard timeout of 0 does not mean off: it flushes every second.",
		Bad:   pluginExample("define('APC_CACHE_WRITE_TIMEOUT', 900);"),
		Good:  pluginExample("define('APC_CACHE_WRITE_TIMEOUT', 900);\ndefine('APC_CACHE_WRITE_HARD_TIMEOUT', 1800);"),
		check: checkBufferTimeout,
	})
}

func checkBufferTimeout(p *pass) {
	for _, c := range p.pluginConfigs() {
		timeout, timeoutKnown := c.Number(yourls.WriteTimeout)
		hard, hardKnown := c.Number(yourls.HardTimeout)
		if !c.Buffers() || !timeoutKnown || !hardKnown || timeout == 0 || timeout <= hard {
			continue
		}
		culprit := yourls.WriteTimeout
		if hard == 0 || !c.defines(culprit) {
			culprit = yourls.HardTimeout
		}
		p.onConstant(c, culprit, culprit,
			fmt.Sprintf("the write timeout of %.0f seconds is never reached: the hard timeout forces a flush after %.0f seconds, whatever the load", timeout, hard+1),
			fmt.Sprintf("make %s larger than %s", c.Name(yourls.HardTimeout), c.Name(yourls.WriteTimeout)))
	}
}
