package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "two-caches",
		Title:    "Two caches that cannot work together are loaded",
		Severity: Error,
		Explanation: "Two opcode caches crash PHP, or cache the same code twice. APC and APCu both define the apc.* settings and " +
			"functions, so one of them fails to load. On PHP 7, apc.so is only APCu's compatibility layer, and gets no " +
			"finding.",
		Flags: "--php 5.5",
		Bad: Example{Text: `
zend_extension=/usr/lib/php5/opcache.so
extension=apc.so`},
		Good: Example{Text: `
zend_extension=/usr/lib/php5/opcache.so
extension=apcu.so`},
		check: checkTwoCaches,
	})
}

func checkTwoCaches(p *pass) {
	var first *line
	for _, a := range p.Assignments {
		switch {
		case !p.cachesOpcodes(a):
		case first == nil:
			first = a
		case cacheExtension(first) != cacheExtension(a):
			older, newer := first, a
			if cacheExtension(first) == "opcache" {
				older, newer = a, first
			}
			p.onValue(older, fmt.Sprintf("%s and %s (%s) are both opcode caches, and cannot work together", cacheExtension(older), cacheExtension(newer), where(newer, older)),
				"keep one; apctune migrate turns an older cache's settings into OPcache's and APCu's")
		}
	}
	if apc, apcu := p.loader("apc"), p.loader("apcu"); apc != nil && apcu != nil && !p.Target.PHP.AtLeast("7.0") {
		p.onValue(apc, fmt.Sprintf("APC and APCu (%s) define the same settings and functions, so one fails to load", where(apcu, apc)),
			"keep one").noteIf(p.guessed("php") && p.guessed("apc"))
	}
}

// cachesOpcodes reports whether a line loads an opcode cache that is left switched on.
func (p *pass) cachesOpcodes(a *line) bool {
	if a.Fate != directives.Won || !a.Layer.AtStartup() || a.Conditional() {
		return false
	}
	on := func(name string) bool {
		set := p.atStartup(name)
		return set == nil || set.Raw != "" && set.Raw != "0"
	}
	switch cacheExtension(a) {
	case "opcache":
		return on("opcache.enable")
	case "apc":
		return !p.Target.PHP.AtLeast("7.0") && p.loader("apcu") == nil && on("apc.enabled") && on("apc.cache_by_default")
	case "xcache":
		return on("xcache.cacher") && on("xcache.size")
	case "eaccelerator":
		return on("eaccelerator.enable")
	case "wincache":
		return p.atStartup("wincache.ocenabled") != nil && on("wincache.ocenabled")
	}
	return false
}
