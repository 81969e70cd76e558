package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives/yourls"
)

func init() {
	const twoOfThree = "define('APC_CACHE_API_USER', 'cron');\ndefine('APC_CACHE_WRITE_TIMEOUT', 0);\ndefine('APC_CACHE_MAX_UPDATES', 0);"
	register(Rule{
		Name:     "buffer-api-only-incomplete",
		Title:    "Flushing only through the YOURLS API is half set up",
		Severity: Warning,
		Explanation: "Visitors never wait for a flush only if three limits are 0: the write timeout, the number of updates, and the " +
			"clicks on one keyword. If one is above 0, visitors still cause flushes. If all three are 0, the API's flushcache " +
			"action must be allowed, or nothing is ever written.",
		Bad:   pluginExample(twoOfThree),
		Good:  pluginExample(twoOfThree + "\ndefine('APC_CACHE_MAX_CLICKS', 0);"),
		check: checkBufferAPIOnly,
	})
}

func checkBufferAPIOnly(p *pass) {
	for _, c := range p.pluginConfigs() {
		noUpdates, noClicks := c.isZero(yourls.MaxUpdates), c.isZero(yourls.MaxClicks)
		switch {
		case !c.Buffers() || !c.isZero(yourls.WriteTimeout):
		case noUpdates && c.APIDisabled():
			p.onConstant(c, yourls.APIUser, yourls.APIUser,
				"log rows never reach the database: no limit flushes them, and the API is not allowed to",
				"name the user who calls flushcache, or set "+c.Name(yourls.WriteTimeout)+" above 0")
		case noUpdates && !noClicks:
			p.reportLimitLeft(c, yourls.MaxClicks, "clicks on one keyword")
		case noClicks && !noUpdates && !c.defines(yourls.MaxUpdates): // given on purpose, it is a plain batch size
			p.reportLimitLeft(c, yourls.MaxUpdates, "keywords or log rows")
		}
	}
}

func (p *pass) reportLimitLeft(c pluginConfig, limit yourls.Setting, what string) {
	if n, known := c.Number(limit); known {
		p.onConstant(c, limit, yourls.WriteTimeout,
			fmt.Sprintf("a visitor's request still flushes the buffer above %.0f %s", n, what),
			fmt.Sprintf("to flush only through the API, define %s as 0 too", c.Name(limit)))
	}
}
