package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-does-not-fit",
		Title:    "The slot table or strings buffer does not fit the segment",
		Severity: Error,
		Explanation: "APCu takes 8 bytes a slot for apc.entries_hint out of apc.shm_size, and does not start if that fails. APC on " +
			"PHP 5.4 crashes if its strings buffer is as large as the segment, or has no room at all.",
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
		p.onValue(cmp.Or(p.atStartup(hint), p.atStartup(apcSize)), fmt.Sprintf("PHP will not start: a slot table of at least %s does not fit in %s", size(p.slotTableBytes()), segment),
			"lower "+hint+", which limits nothing, or raise "+apcSize).noteIf(p.mayBeElsewhere(p.Global, apcSize))
	} else if a := cmp.Or(p.atStartup(buffer), p.atStartup(apcSize)); a != nil {
		p.onValue(a, fmt.Sprintf("PHP crashes on the first script: a strings buffer of %s does not fit in %s", size(p.Values().Int(buffer)), segment),
			"raise "+apcSize+", which includes the buffer").noteIf(p.mayBeElsewhere(p.Global, apcSize) || p.guessed("php") && a.Name == apcSize)
	}
}
