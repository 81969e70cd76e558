package rules

import (
	"strconv"
	"strings"
)

func init() {
	register(Rule{
		Name:     "jit-buffer-small",
		Title:    "The JIT buffer is too small to use",
		Severity: Error,
		Fixable:  true,
		Explanation: "Unlike OPcache's other sizes, opcache.jit_buffer_size is in bytes. The JIT starts with such a buffer and has " +
			"no room for any code. A negative size does not mean unlimited: from PHP 8.3 it crashes PHP.",
		Bad:   Example{Text: "opcache.jit_buffer_size=64"},
		Good:  Example{Text: "opcache.jit_buffer_size=64M"},
		basis: oneLine,
		check: checkJITBufferSmall,
	})
}

func checkJITBufferSmall(p *pass) {
	for _, a := range p.nonZero(jitBuffer) {
		if a.Reading.Int >= megabyte {
			continue
		}
		if a.Reading.Int < 0 {
			p.reportNegativeJITBuffer(a)
			continue
		}
		f := p.onValue(a, "the JIT gets only "+valueOf(a)+" for machine code, so it can compile almost nothing", "write a size such as 64M: without a suffix the size is in bytes")
		if n := a.Reading.Int; n > 1 && n <= 1024 && a.Raw == strconv.FormatInt(n, 10) {
			f.fixWith(a, a.Raw+"M").Advice = "write " + a.Raw + "M: this size is in bytes"
		}
	}
}

func (p *pass) reportNegativeJITBuffer(a *line) {
	message := "the JIT stays off: the size of its buffer is negative"
	// An empty mode, which is what an unquoted off becomes, maps the buffer only in some releases.
	mode := p.Values().Text(jitMode)
	if p.Target.PHP.AtLeast("8.3") && mode != "" && !strings.EqualFold(mode, "disable") {
		message = "PHP crashes as it starts: the size of the JIT's buffer is negative"
	}
	p.onValue(a, message, "write 64M, or 0 for no JIT")
}
