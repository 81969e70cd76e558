package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "opcache-interned-small",
		Title:    "The interned strings buffer is off or too small",
		Severity: Warning,
		Explanation: "Strings that do not fit in the buffer are stored again in every script that uses them, which makes scripts up to " +
			"40% larger. With a full buffer, a script that is included by a relative path may not be cached at all. WordPress " +
			"alone has 2 MB of strings.",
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
		if a.Reading.Int < 0 {
			continue // opcache-does-not-fit reports it
		}
		if a.Reading.Int < least || a.Reading.Int < leastForLargeApp && p.app.leastMegabytes >= largeApp && !p.guessed("app") {
			p.onValue(a, fmt.Sprintf("%s is too little for interned strings: scripts take up to 40%% more memory, and some may not be cached", valueOf(a)),
				"write 8 or more").noteIf(a.Reading.Int > 0 && p.measuredEnough(opcacheMemory))
		}
	}
}
