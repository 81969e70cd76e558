package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "apc-hint",
		Title:    "A hint is far larger than the number of entries can be",
		Severity: Warning,
		Explanation: "A hint sizes a hash table, and does not limit the number of entries. The table comes out of apc.shm_size and has " +
			"a largest size. APCu keeps only 32 bits of its hint, so a huge one can give the smallest table.",
		Flags: "--apcu 5.1.28",
		Bad:   Example{Text: "apc.entries_hint=1000000"},
		Good:  Example{Text: "apc.entries_hint=65536"},
		check: checkAPCHint,
	})
}

func checkAPCHint(p *pass) {
	for _, a := range p.inForce("apc.entries_hint", "apc.user_entries_hint", "apc.num_files_hint") {
		switch hint, room := a.Reading.Int, p.apcRoom(); {
		case room <= 0:
		case hint != int64(int32(hint)):
			p.onValue(a, "the hint does not fit in 32 bits, so the cache can get its smallest and slowest hash table", "write the number of entries that you expect")
		case p.slotTableBytes() >= room/4 && settled(p.Global, apcSize):
			p.onValue(a, fmt.Sprintf("the hash table takes %s of the cache's %s", size(p.slotTableBytes()), size(p.Values().Int(apcSize))),
				"write the number of entries that you expect").noteIf(p.mayBeElsewhere(p.Global, apcSize))
		case hint > p.mostSlots() && (p.Target.APC.IsZero() || p.Target.APC.AtLeast("3.1.4")):
			p.onValue(a, fmt.Sprintf("the table has at most %d slots, so a larger hint changes nothing", p.mostSlots()), "lower it; it does not limit the number of entries").noteIf(true)
		}
	}
}
