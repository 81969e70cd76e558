package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-segment-small",
		Title:    "The segment is too small",
		Severity: Warning,
		Explanation: "On PHP 5.4 APC takes its strings buffer, 4M by default, out of apc.shm_size, and the slot tables too. " +
			"Compiled scripts need five to nine times their source. A full cache is wiped, or refuses new entries.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad:   Example{Text: "apc.shm_size=8M"},
		Good:  Example{Text: "apc.shm_size=128M"},
		check: checkAPCSegmentSmall,
	})
}

func checkAPCSegmentSmall(p *pass) {
	const leastForData = 4 * megabyte // more than a segment of 4M leaves
	for _, a := range p.inForce(apcSize) {
		least, room := int64(leastForData), p.apcRoom()
		if a.Directive.Family == directives.APC {
			least = leastRoom
		}
		message := fmt.Sprintf("only %s is left for entries", size(room))
		advice := "write " + a.Directive.Spell(128*megabyte) + ", or find the size with apctune tune"
		switch {
		case room <= 0 || p.app.needs(a.Name) || p.measuredEnough(apcSize):
		case room < least:
			p.onValue(a, message+", so the cache will keep filling up", advice).noteIf(p.inDevelopment())
		case a.Directive.Family == directives.APC && room < p.app.leastMegabytes*megabyte:
			p.onValue(a, fmt.Sprintf("%s, less than %s loads", message, p.app.title), advice).noteIf(p.guessed("app"))
		}
	}
}
