package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "opcache-interned-small",
		Title:    "The interned strings buffer is off or tiny",
		Severity: Warning,
		Explanation: "Strings that do not fit are stored again in every script that uses them, which makes scripts up to 40% " +
			"larger. With no room for the working directory, an include by relative path bypasses the cache. WordPress " +
			"alone brings 2 MB of strings.",
		Bad:   Example{Text: "opcache.interned_strings_buffer=0"},
		Good:  Example{Text: "opcache.interned_strings_buffer=16"},
		basis: oneLine,
		check: checkOPcacheInternedSmall,
	})
}

func checkOPcacheInternedSmall(p *pass) {
	// In MB. The buffer's index and PHP's own names take about 1, and strings a tenth of what the scripts do.
	const least, leastForLargeApp, largeApp = 3, 6, 48
	for _, a := range p.inForce(opcacheInterned) {
		if a.Reading.Int < least || a.Reading.Int < leastForLargeApp && p.app.leastMegabytes >= largeApp && !p.guessed("app") {
			p.onValue(a, fmt.Sprintf("with %s for shared strings, scripts grow by up to 40%% and relative includes can bypass the cache", valueOf(a)),
				"write 8 or more").noteIf(a.Reading.Int > 0 && p.measuredEnough(opcacheMemory))
		}
	}
}
