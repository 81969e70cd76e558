package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "opcache-little-room",
		Title:    "Little of OPcache is left for scripts",
		Severity: Warning,
		Explanation: "OPcache never evicts. Once it is full, every further script is compiled on each request. The rule warns if " +
			"the string buffer and key table take much of a small cache, or if what is left is below what the application " +
			"loads. apctune tune finds the size for real traffic.",
		Bad: Example{Text: `
opcache.memory_consumption=128
opcache.interned_strings_buffer=112`},
		Good: Example{Text: `
opcache.memory_consumption=256
opcache.interned_strings_buffer=32`},
		check: checkOPcacheLittleRoom,
	})
}

// leastRoom is less than the scripts that a bare WordPress loads.
const leastRoom = 16 * megabyte

func checkOPcacheLittleRoom(p *pass) {
	const ample = 128 * megabyte
	layout, known := p.soundLayout()
	room, memory := layout.room(), p.atStartup(opcacheMemory)
	if !known || room <= 0 || room >= ample || p.measuredEnough(opcacheMemory) {
		return
	}
	share := p.largestShare(layout)
	eaten := share != memory && (layout.interned >= layout.memory/2 || layout.table >= layout.memory/4)
	switch message := fmt.Sprintf("only %s of %s is left for scripts", size(room), size(layout.memory)); {
	case eaten:
		p.onValue(share, fmt.Sprintf("%s, after %s of strings and %s of keys", message, size(layout.interned), size(layout.table)),
			roomierMemory(layout)).noteIf(p.mayBeElsewhere(p.Global, opcacheMemory))
	case memory == nil:
	case room < leastRoom:
		p.onValue(memory, message+", and what does not fit is compiled on every request", "write 128, the default")
	case room < p.app.leastMegabytes*megabyte:
		p.onValue(memory, fmt.Sprintf("%s, less than %s loads", message, p.app.title), "write 128 or more").noteIf(p.guessed("app"))
	}
}
