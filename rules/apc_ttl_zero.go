package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-ttl-zero",
		Title:    "A full cache drops all its entries at once",
		Severity: Warning,
		Explanation: "With a ttl of 0, APC and APCu make room by dropping every entry, and all workers then rebuild them at the same " +
			"time. More memory is the best cure, because with a positive ttl a fragmented cache can refuse new entries. 0 is " +
			"the default, so the rule warns only where it is written out or the cache is small. From 5.1.25 APCu first " +
			"removes expired entries, so it is a note.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad: Example{Text: `
apc.shm_size=64M
apc.ttl=0`},
		Good:  Example{Text: "apc.shm_size=256M"},
		check: checkAPCTTLZero,
	})
}

func checkAPCTTLZero(p *pass) {
	const advice = "make apc.shm_size so large that the cache never fills up; then you can set a ttl such as 7200"
	family := p.userCache()
	written := p.zero("apc.ttl", "apc.user_ttl")
	sweepsFirst := family == directives.APCu && (p.Target.APCu.AtLeast("5.1.25") || p.guessed("apcu"))
	for _, a := range written {
		p.onValue(a, "when the cache fills up, every "+entryKind(a.Name, family)+" is dropped at once", advice).
			noteIf(sweepsFirst || p.inDevelopment() || len(p.in.PHPConfigs) > 0) // a write buffer needs 0
	}
	segment := p.atStartup(apcSize)
	if len(written) > 0 || segment == nil || !isSound(segment) || !p.runs(family, p.Global) || p.atStartup("apc.ttl") != nil ||
		!p.Values().Has("apc.ttl") || p.measuredEnough(apcSize) {
		return
	}
	const small = 30 * megabyte // the least that any release has had as its default
	if isSmall := segment.Reading.Int < small; isSmall || family == directives.APC {
		p.report(segment.NamePlace(), "apc.ttl", fmt.Sprintf("apc.ttl is 0, so when the cache's %s fills up, every %s is dropped at once", valueOf(segment), entryKind("apc.ttl", family)), advice).
			noteIf(!isSmall || family == directives.APCu || p.Fragment || p.inDevelopment())
	}
}

func entryKind(ttl string, family directives.Family) string {
	if family == directives.APC && ttl == "apc.ttl" {
		return "cached script"
	}
	return "user entry"
}
