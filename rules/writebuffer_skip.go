package rules

import (
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/ini/defines"
)

func init() {
	register(Rule{
		Name:     "buffer-skip-false",
		Title:    "SKIP_CLICKTRACK is defined as false",
		Severity: Error,
		Explanation: "The YOURLS cache plugin only asks whether this constant is defined. With false, as with any other value, it " +
			"stops buffering, and every click makes two database writes.",
		Bad:   pluginExample("define('APC_CACHE_SKIP_CLICKTRACK', false);"),
		Good:  pluginExample("// define('APC_CACHE_SKIP_CLICKTRACK', true);\ndefine('APC_CACHE_API_USER', 'cron');"),
		check: checkBufferSkip,
	})
}

func checkBufferSkip(p *pass) {
	for _, c := range p.pluginConfigs() {
		skip, _ := c.Constant(yourls.SkipClicktrack)
		if value := skip.Value; value.Kind != defines.Unknown && (value.Text == "" || value.Text == "0") {
			p.onConstant(c, yourls.SkipClicktrack, yourls.SkipClicktrack,
				"defining this constant turns click buffering off, even as false", "remove the line to buffer clicks")
		}
	}
}
