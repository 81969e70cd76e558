package rules

import (
	"slices"

	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/ini/defines"
)

func init() {
	register(Rule{
		Name:     "buffer-api-open",
		Title:    "Anyone who can use the YOURLS API can force a flush",
		Severity: Warning,
		Explanation: "The flushcache action writes both buffers at once, whatever the load. An empty API user, the default, allows it " +
			"to every caller of the API. The default gets a note, unless the file also opens the API to the public.",
		Bad:   pluginExample("define('APC_CACHE_API_USER', '');"),
		Good:  pluginExample("define('APC_CACHE_API_USER', 'cron');"),
		check: checkBufferAPIOpen,
	})
}

func checkBufferAPIOpen(p *pass) {
	for _, c := range p.pluginConfigs() {
		user, defined := c.Constant(yourls.APIUser)
		if !c.Buffers() || c.APIDisabled() || defined && (user.Value.Kind == defines.Unknown || user.Value.Text != "") {
			continue
		}
		public := slices.ContainsFunc(c.all, func(constant defines.Constant) bool {
			return (constant.Name == "YOURLS_PRIVATE" || constant.Name == "YOURLS_PRIVATE_API") && constant.Value == defines.Value{Kind: defines.Bool}
		})
		p.onConstant(c, yourls.APIUser, c.Defined()[0],
			"any caller of the API can force database writes with flushcache, whatever the load",
			"define "+c.Name(yourls.APIUser)+" as the one user who may, or as false").noteIf(!defined && !public)
	}
}
