package rules

import "strconv"

func init() {
	register(Rule{
		Name:     "memory-too-large",
		Title:    "The cache is larger than a machine can map",
		Severity: Error,
		Fixable:  true,
		Explanation: "opcache.memory_consumption counts megabytes, so a number of bytes asks for terabytes and PHP does not start. " +
			"From 48 GB the rule warns, since a start then depends on the machine.",
		Bad:   Example{Text: "opcache.memory_consumption=134217728"},
		Good:  Example{Text: "opcache.memory_consumption=128"},
		check: checkMemoryTooLarge,
	})
}

func checkMemoryTooLarge(p *pass) {
	for _, a := range p.inForce(opcacheMemory, apcSize) {
		bytes, advice, meant := a.Reading.Int, "write a size that fits in memory, such as "+a.Directive.Spell(128*megabyte), ""
		if a.Name == opcacheMemory {
			bytes, advice = min(bytes, 1<<40)*megabyte, unitHint(a.Directive)
			if n := a.Reading.Int; n%megabyte == 0 && n >= 16*megabyte {
				meant = strconv.FormatInt(n/megabyte, 10)
				advice = "write " + meant + ": " + advice
			}
		}
		switch {
		case a.Reading.Flaw != "":
		case bytes >= hopelessSegment:
			p.onValue(a, "PHP will not start: this asks for "+size(bytes)+" of shared memory", advice).fixWith(a, meant)
		case bytes >= unlikelySegment:
			p.onValue(a, "PHP starts only on a machine that can grant "+size(bytes)+" of shared memory", advice).warningIf(true)
		}
	}
}
