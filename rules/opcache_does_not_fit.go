package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "opcache-does-not-fit",
		Title:    "The string buffer and key table exceed OPcache's memory",
		Severity: Error,
		Explanation: "opcache.interned_strings_buffer and the table for opcache.max_accelerated_files, at 40 bytes a key, are " +
			"taken out of opcache.memory_consumption. If they do not fit, PHP does not start.",
		Bad: Example{Text: "opcache.interned_strings_buffer=128"},
		Good: Example{Text: `
opcache.memory_consumption=384
opcache.interned_strings_buffer=128`},
		check: checkOPcacheDoesNotFit,
	})
}

func checkOPcacheDoesNotFit(p *pass) {
	layout, known := p.soundLayout()
	if !known || layout.room() > 0 {
		return
	}
	p.onValue(p.largestShare(layout), fmt.Sprintf("PHP will not start: %s of strings and %s of keys do not fit in a cache of %s",
		size(layout.interned), size(layout.table), size(layout.memory)), roomierMemory(layout)).noteIf(p.mayBeElsewhere(p.Global, opcacheMemory))
}

// roomierMemory advises the size that leaves scripts about as much as the defaults do.
func roomierMemory(layout opcacheLayout) string {
	const step, usualRoom = 64, 112
	needed := (layout.interned+layout.table)/megabyte + usualRoom
	return fmt.Sprintf("%s includes both: make it %d, or make them smaller", opcacheMemory, (needed+step-1)/step*step)
}
