package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "opcache-does-not-fit",
		Title:    "OPcache's own tables are larger than its memory",
		Severity: Error,
		Explanation: "Three things come out of opcache.memory_consumption: opcache.interned_strings_buffer, 48 bytes for each " +
			"key of opcache.max_accelerated_files, and about 100 bytes for each of opcache.jit_max_root_traces. If they do " +
			"not fit, PHP does not start. Before PHP 8.4, JIT tables that do not fit only turn the JIT off.",
		Bad: Example{Text: "opcache.interned_strings_buffer=128"},
		Good: Example{Text: `
opcache.memory_consumption=384
opcache.interned_strings_buffer=128`},
		check: checkOPcacheDoesNotFit,
	})
}

func checkOPcacheDoesNotFit(p *pass) {
	layout, known := p.soundLayout()
	if !known {
		return
	}
	interned := p.atStartup(opcacheInterned)
	switch {
	case p.Values().Int(opcacheInterned) < 0:
		p.onValue(interned, "PHP will not start: the size of the interned strings buffer is negative", "write 8, the default").noteIf(p.guessed("php"))
	case p.internedCrashes():
		p.onValue(interned, "PHP crashes: before 8.2 the interned strings buffer must be below 4096 MB", "write 8, the default").noteIf(p.guessed("php"))
	case layout.room() <= 0:
		p.reportNoRoom(layout)
	}
}

func (p *pass) reportNoRoom(layout opcacheLayout) {
	outcome, byVersion := "PHP will not start", !layout.neverFits()
	switch onlyJIT := layout.room()+layout.jitTables > 0; {
	case onlyJIT && !p.Target.PHP.AtLeast("8.4"):
		outcome = "the JIT stays off"
	case !onlyJIT && !layout.neverFits():
		outcome = "most builds of PHP do not start"
	}
	message := fmt.Sprintf("%s: %s do not fit in OPcache's %s", outcome, layout.shares(), size(layout.memory))
	sizeUnseen := p.mayBeElsewhere(p.Global, opcacheMemory)
	if sizeUnseen {
		message += ", unless a file that was not read makes it larger"
	}
	p.onValue(p.largestShare(layout), message, roomierMemory(layout)).
		warningIf(sizeUnseen || byVersion && p.guessed("php")).noteIf(p.projectMaySet(opcacheMemory))
}
