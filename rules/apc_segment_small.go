package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-segment-small",
		Title:    "apc.shm_size is too small",
		Severity: Warning,
		Explanation: "A full cache is wiped, or refuses new entries. Its hash tables come out of apc.shm_size, and on PHP 5.4 so does " +
			"APC's strings buffer of 4M. For APC, compiled scripts need five to nine times the size of their source.",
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
			p.onValue(a, fmt.Sprintf("%s, and %s needs %d MB or more", message, p.app.title, p.app.leastMegabytes), advice).noteIf(p.guessed("app"))
		}
	}
}
