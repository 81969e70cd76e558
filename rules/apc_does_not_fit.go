package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-does-not-fit",
		Title:    "APCu's or APC's own tables are larger than apc.shm_size",
		Severity: Error,
		Explanation: "APCu takes 8 bytes for each slot of apc.entries_hint out of apc.shm_size. If they do not fit, PHP does not " +
			"start. APC on PHP 5.4 crashes if apc.shm_strings_buffer is as large as apc.shm_size, or is only a few bytes.",
		Bad: Example{Text: `
apc.shm_size=1M
apc.entries_hint=200000`},
		Good: Example{Text: `
apc.shm_size=64M
apc.entries_hint=200000`},
		check: checkAPCDoesNotFit,
	})
}

func checkAPCDoesNotFit(p *pass) {
	const buffer, hint = "apc.shm_strings_buffer", "apc.entries_hint"
	for _, a := range p.inForce(buffer) {
		if a.Reading.Int < kilobyte {
			p.onValue(a, "PHP will not start: a strings buffer of "+valueOf(a)+" crashes it", "this size is in bytes: write 4M")
		}
	}
	if !p.runs(p.userCache(), p.Global) || !settled(p.Global, apcSize, buffer, hint) || p.apcRoom() > 0 {
		return
	}
	segment := size(p.Values().Int(apcSize))
	if p.userCache() == directives.APCu {
		p.onValue(cmp.Or(p.atStartup(hint), p.atStartup(apcSize)), fmt.Sprintf("PHP will not start: APCu's hash table needs at least %s, and the cache has %s", size(p.slotTableBytes()), segment),
			"lower "+hint+" (it does not limit the number of entries), or raise "+apcSize).noteIf(p.mayBeElsewhere(p.Global, apcSize))
	} else if a := cmp.Or(p.atStartup(buffer), p.atStartup(apcSize)); a != nil {
		p.onValue(a, fmt.Sprintf("PHP crashes on the first script: a strings buffer of %s does not fit in %s", size(p.Values().Int(buffer)), segment),
			"raise "+apcSize+", which includes the buffer").noteIf(p.mayBeElsewhere(p.Global, apcSize) || p.guessed("php") && a.Name == apcSize)
	}
}
