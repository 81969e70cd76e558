package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "opcache-little-room",
		Title:    "Little of OPcache is left for scripts",
		Severity: Warning,
		Explanation: "OPcache never removes a script to make room. Once it is full, every further script is compiled on every request. " +
			"The rule warns if OPcache's own tables take much of a small cache, or if the rest is less than the application " +
			"needs. It counts what the JIT adds to each script. apctune tune finds the size for real traffic.",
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
	room, memory := layout.roomForCode(), p.atStartup(opcacheMemory)
	if !known || layout.room() <= 0 || layout.room() >= ample || p.measuredEnough(opcacheMemory) {
		return
	}
	message := fmt.Sprintf("OPcache's %s has room for only %s of scripts", size(layout.memory), size(room))
	if layout.jitShare > 0 {
		message = "with the JIT on, " + message
	}
	share := p.largestShare(layout)
	eaten := share != memory && (layout.interned >= layout.memory/2 || max(layout.table, layout.jitTables) >= layout.memory/4)
	// Whether the JIT is on can hang on the version.
	unsureBelow := func(needed int64) bool { return layout.room() >= needed && p.guessed("php") }
	switch forApp := p.app.leastMegabytes * megabyte; {
	case eaten:
		p.onValue(share, message+", because "+layout.shares()+" take the rest", roomierMemory(layout)).noteIf(p.projectMaySet(opcacheMemory))
	case memory == nil:
	case room < leastRoom:
		p.onValue(memory, message+", and all other scripts are compiled on every request", "write 128, the default").noteIf(unsureBelow(leastRoom))
	case room < forApp:
		p.onValue(memory, fmt.Sprintf("%s, and %s needs %s or more", message, p.app.title, size(forApp)), "write 128 or more").
			noteIf(p.guessed("app") || unsureBelow(forApp))
	}
}
