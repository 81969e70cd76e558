package rules

import "fmt"

func init() {
	withEntries := func(slots int64) *Live {
		return &Live{APCu: &LiveAPCu{Memory: Usage{60 * megabyte, 128 * megabyte}, LargestFreeBlock: 60 * megabyte, Slots: slots, Entries: 300_000}}
	}
	register(Rule{
		Name:     "live-apcu-slots",
		Title:    "APCu has far more entries than slots, so each fetch is slow",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "apc.entries_hint sizes APCu's hash table as PHP starts, and the table never grows. A fetch searches all " +
			"entries of one slot. With 300,000 entries in 4,099 slots it takes about 15 times as long as in a table that " +
			"fits. A slot costs 8 bytes. From 5 entries a slot this is a note, and from 20 a warning.",
		Bad:   Example{Text: "apc.entries_hint=4096", Given: "APCu holds 300,000 entries.", Live: withEntries(4099)},
		Good:  Example{Text: "apc.entries_hint=300000", Given: "APCu holds 300,000 entries.", Live: withEntries(327_689)},
		check: checkLiveAPCuSlots,
	})
}

func checkLiveAPCuSlots(p *pass) {
	const noticeable, slow, roundTo = 5, 20, 10_000
	c := p.in.Live.APCu
	if c == nil || c.Slots <= 0 || c.Entries < noticeable*c.Slots || c.Slots >= p.mostSlots() {
		return
	}
	hint := (c.Entries + roundTo - 1) / roundTo * roundTo
	p.onServer("apc.entries_hint", fmt.Sprintf("APCu's fetches are slow: %d entries share %d slots, about %d in each", c.Entries, c.Slots, c.Entries/c.Slots),
		fmt.Sprintf("set apc.entries_hint=%d, and restart PHP; the table then takes about %s of %s", hint, size(hint*bytesPerSlot), apcSize)).
		noteIf(c.Entries < slow*c.Slots)
}
