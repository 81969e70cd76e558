package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "realpath-cache-basedir",
		Title:    "open_basedir switches the realpath cache off",
		Severity: Warning,
		Explanation: "While open_basedir is set, PHP looks up every path on disk again, although ini_get still shows the cache's size. " +
			"It is a warning if the realpath cache's size or ttl is set, and otherwise a note.",
		Bad: Example{Text: `
open_basedir=/srv/app
realpath_cache_size=8M`},
		Good:  Example{Text: "realpath_cache_size=8M"},
		check: checkRealpathCacheBasedir,
	})
}

func checkRealpathCacheBasedir(p *pass) {
	for _, a := range p.Named("open_basedir") {
		// Set from a folder's own file, it comes too late to have this effect.
		if a.Fate != directives.Won || a.Raw == "" || a.Layer == directives.LayerUserINI || a.Layer == directives.LayerHtaccess {
			continue
		}
		view := p.viewOf(a)
		tuned := cmp.Or(view.Winner(realpathSize), view.Winner(realpathTTL))
		if !view.Values.Bool(realpathSize) {
			continue
		}
		message := "open_basedir switches the realpath cache off, so every include looks up its path on disk"
		if tuned != nil {
			message = fmt.Sprintf("open_basedir switches the realpath cache off, so %s (%s) does nothing", tuned.Name, where(tuned, a))
		}
		p.onName(a, message, "limit the site with file permissions instead, or accept the slower includes").noteIf(tuned == nil || a.Unknown)
	}
}
