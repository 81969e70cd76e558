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
		check: checkOPcacheInternedSmall,
	})
}

func checkOPcacheInternedSmall(p *pass) {
	const least = 3 // the buffer's index and PHP's own names take nearly 1 MB of this
	for _, a := range p.inForce(opcacheInterned) {
		if a.Reading.Int < least {
			p.onValue(a, fmt.Sprintf("with %s for shared strings, scripts grow by up to 40%% and relative includes can bypass the cache", valueOf(a)),
				"write 8 or more")
		}
	}
}
