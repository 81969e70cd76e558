package rules

import (
	"cmp"
	"fmt"
)

func init() {
	register(Rule{
		Name:     "opcache-few-keys",
		Title:    "opcache.max_accelerated_files is too small for the application",
		Severity: Warning,
		Explanation: "Each cached script takes one key, and one more for each other path that leads to it. When all keys are taken, " +
			"further scripts are compiled on every request, even if memory is free. OPcache rounds the setting up to a prime " +
			"number from a fixed list.",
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
		message := fmt.Sprintf("OPcache can hold only %d scripts", keys)
		advice := "write " + cmp.Or(p.app.recommended(a.Name), "10000") + " or more"
		switch {
		case p.measuredEnough(opcacheMemory):
		case keys < tooFewForAny:
			p.onValue(a, message+", and all others are compiled on every request", advice)
		case keys < p.app.leastKeys:
			p.onValue(a, fmt.Sprintf("%s, too few for %s: the others are compiled on every request", message, p.app.title), advice).noteIf(p.guessed("app"))
		}
	}
}
