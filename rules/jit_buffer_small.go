package rules

import "strconv"

func init() {
	register(Rule{
		Name:     "jit-buffer-small",
		Title:    "The JIT buffer is a few kilobytes",
		Severity: Error,
		Fixable:  true,
		Explanation: "Unlike OPcache's other sizes, opcache.jit_buffer_size is in bytes. The JIT starts with such a buffer and has " +
			"no room for any code.",
		Bad:      Example{Text: "opcache.jit_buffer_size=64"},
		Good:     Example{Text: "opcache.jit_buffer_size=64M"},
		lineOnly: true,
		check:    checkJITBufferSmall,
	})
}

func checkJITBufferSmall(p *pass) {
	for _, a := range p.nonZero(jitBuffer) {
		if a.Reading.Int >= megabyte {
			continue
		}
		f := p.onValue(a, "the JIT gets "+valueOf(a)+" for machine code, which is full at once", "this size is in bytes: add a suffix, as in 64M")
		if n := a.Reading.Int; n > 1 && n <= 1024 && a.Raw == strconv.FormatInt(n, 10) {
			f.fixWith(a, a.Raw+"M").Advice = "write " + a.Raw + "M: this size is in bytes"
		}
	}
}
