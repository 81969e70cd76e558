package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "reset-disabled",
		Title:    "The application cannot tell OPcache about files that it changes",
		Severity: Warning,
		Explanation: "Applications that update themselves then call opcache_invalidate or opcache_reset. They cannot if " +
			"disable_functions lists these, or if opcache.restrict_api does not cover the application's folder.",
		Flags: "--app typo3",
		Bad:   Example{Text: "disable_functions=exec,opcache_invalidate"},
		Good:  Example{Text: "disable_functions=exec"},
		check: checkResetDisabled,
	})
}

func checkResetDisabled(p *pass) {
	if !p.app.rewritesItself {
		return
	}
	outcome := p.app.title + " cannot tell OPcache about files that it changes, so their old code runs for a while"
	for _, a := range p.Named("disable_functions") {
		names := strings.FieldsFunc(a.Raw, func(r rune) bool { return r == ',' || r == ' ' })
		if a.Fate == directives.Won && p.runs(directives.OPcache, p.viewOf(a)) &&
			(slices.Contains(names, "opcache_invalidate") || slices.Contains(names, "opcache_reset") && p.Target.App == "typo3") {
			p.onValue(a, outcome, "take the opcache functions off the list").noteIf(p.guessed("app"))
		}
	}
	for _, a := range p.inForce("opcache.restrict_api") {
		if a.Raw != "" && a.Raw != "/" {
			// No script's path starts with anything else, so only then is the outcome certain.
			p.onValue(a, fmt.Sprintf("%s, unless its folder is under %q", outcome, a.Raw), "write the application's folder, or a folder above it").
				noteIf(isAbsolute(a.Raw) || p.guessed("app"))
		}
	}
}
