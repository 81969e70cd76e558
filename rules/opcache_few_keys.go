package rules

import (
	"cmp"
	"fmt"
)

func init() {
	register(Rule{
		Name:     "opcache-few-keys",
		Title:    "The key table is too small for the application",
		Severity: Warning,
		Explanation: "Each cached script takes a key, and one more for each other spelling of its path. With none left, further " +
			"scripts are compiled on every request, however much memory is free. The setting is rounded up to a prime " +
			"from a fixed list.",
		Flags: "--app magento",
		Bad:   Example{Text: "opcache.max_accelerated_files=2000"},
		Good:  Example{Text: "opcache.max_accelerated_files=60000"},
		basis: oneLine,
		check: checkOPcacheFewKeys,
	})
}

func checkOPcacheFewKeys(p *pass) {
	const tooFewForAny = 1000
	for _, a := range p.inForce(opcacheKeys) {
		keys := keysFor(a.Reading.Int)
		message := fmt.Sprintf("the table holds %d keys", keys)
		advice := "write " + cmp.Or(p.app.recommended(a.Name), "10000") + " or more"
		switch {
		case p.measuredEnough(opcacheMemory):
		case keys < tooFewForAny:
			p.onValue(a, message+", and every script beyond them is compiled on each request", advice)
		case keys < p.app.leastKeys:
			p.onValue(a, fmt.Sprintf("%s, too few for %s: the other scripts are compiled on each request", message, p.app.title), advice).noteIf(p.guessed("app"))
		}
	}
}
