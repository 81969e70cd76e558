package rules

import "strconv"

func init() {
	register(Rule{
		Name:     "memory-too-large",
		Title:    "The cache is larger than a machine's memory",
		Severity: Error,
		Fixable:  true,
		Explanation: "opcache.memory_consumption is in megabytes, so a number of bytes asks for terabytes and PHP does not start. From " +
			"48 GB it is a warning, because only some machines have that much.",
		Bad:   Example{Text: "opcache.memory_consumption=134217728"},
		Good:  Example{Text: "opcache.memory_consumption=128"},
		basis: oneLine,
		check: checkMemoryTooLarge,
	})
}

func checkMemoryTooLarge(p *pass) {
	// OPcache falls back on a sparse mapping, so it starts with anything that fits the address space.
	const addressSpace = 128 << 40
	for _, a := range p.inForce(opcacheMemory) {
		n := a.Reading.Int
		bytes, advice, meant := min(n, 1<<40)*megabyte, unitHint(a.Directive), ""
		if n%megabyte == 0 && n >= 16*megabyte {
			meant = strconv.FormatInt(n/megabyte, 10)
			advice = "write " + meant + ": " + advice
		}
		p.reportTooLarge(a, bytes, bytes >= addressSpace, advice, meant)
	}
	for _, a := range p.inForce(apcSize) {
		p.reportTooLarge(a, a.Reading.Int, a.Reading.Int >= hopelessSegment, "write a size that fits in memory, such as "+a.Directive.Spell(128*megabyte), "")
	}
}

func (p *pass) reportTooLarge(a *line, bytes int64, fatal bool, advice, meant string) {
	message := "this asks for " + size(bytes) + " of shared memory"
	switch {
	case a.Reading.Flaw != "":
	case fatal:
		p.onValue(a, "PHP will not start: "+message, advice).fixWith(a, meant)
	case bytes >= unlikelySegment:
		p.onValue(a, message+", more than most machines have", advice).fixWith(a, meant).warningIf(meant == "")
	}
}
