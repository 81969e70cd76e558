package rules

import (
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "nginx-value-sticks",
		Title:    "A value that the web server passes stays set for later requests",
		Severity: Warning,
		Explanation: "FPM does not undo PHP_VALUE and PHP_ADMIN_VALUE when the request ends. The worker keeps the setting for the next " +
			"site or location that it serves. Switching a cache or its file checks off that way is a warning, and other " +
			"settings are a note.",
		Bad: Example{Text: `
-- nginx.conf --
server {
  location /admin/ {
    fastcgi_param PHP_VALUE "opcache.enable=0";
  }
}`},
		Good: Example{Text: `
-- pool.d/admin.conf --
[admin]
php_admin_flag[opcache.enable] = off`},
		check: checkNginxValueSticks,
	})
}

func checkNginxValueSticks(p *pass) {
	for _, a := range p.settings {
		if a.Layer == directives.LayerNginx && a.Fate == directives.Won && isSound(a) {
			switchesOff := a.Reading.Int == 0 && slices.Contains([]string{"opcache.enable", "apc.enabled", opcacheTimestamps}, a.Name)
			p.onName(a, a.Name+" stays set after the request, for every site and location that shares the pool",
				"give these requests a pool of their own, and set it there").noteIf(!switchesOff)
		}
	}
}
