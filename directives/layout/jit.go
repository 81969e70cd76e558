package layout

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

// JIT is what the JIT's settings come to. The zero value is "no JIT".
type JIT struct {
	Mapped     bool  // its buffer is mapped, which opcache.jit=off does too
	Mode       int64 // the four digits of opcache.jit, or 0 if it compiles nothing
	RootTraces int64 // opcache.jit_max_root_traces
}

// TracingShare is what the tracing JIT adds to a script, for each byte that OPcache reports. It is 0.52 for
// MediaWiki and 0.60 for WordPress: code has a counter for each instruction, and constant arrays have none.
const TracingShare = 0.56

// Tracing is the JIT as opcache.jit=tracing and a buffer set it up.
func Tracing() JIT { return JIT{Mapped: true, Mode: 1254, RootTraces: 1024} }

// JITOf reads the JIT's settings as the target's PHP does.
func JITOf(values directives.Values) JIT {
	const largestBuffer = 2 << 30 // from 8.4, a larger one turns the JIT off
	php := values.Target().Completed().PHP
	mode, buffer := values.Text("opcache.jit"), values.Int("opcache.jit_buffer_size")
	switch {
	case buffer <= 0, strings.EqualFold(mode, "disable"):
		return JIT{}
	case buffer > largestBuffer && php.AtLeast("8.4"):
		return JIT{}
	case mode == "" && emptyModeDisables(php):
		return JIT{}
	}
	return JIT{Mapped: true, Mode: values.Int("opcache.jit"), RootTraces: values.Int("opcache.jit_max_root_traces")}
}

// emptyModeDisables reports whether a release is known to take an unquoted opcache.jit=off for "disable".
func emptyModeDisables(php directives.Version) bool {
	return php.AtMost("8.2.20") || php.AtLeast("8.3") && php.AtMost("8.3.8")
}

// JITStartBytes is what the JIT's tables take at start-up. Its buffer is not in this: that is mapped on top of
// opcache.memory_consumption.
func (o OPcache) JITStartBytes(jit JIT) int64 {
	if !jit.Mapped {
		return 0
	}
	return o.jitBase + o.jitPerRootTrace*min(max(jit.RootTraces, 0), 1<<40)
}

// Share is what the JIT adds to each script as it is stored, for each byte that OPcache reports for the script.
// It depends on the mode's third digit, the trigger. From 8.2 to 8.5 it differs by less than 0.02.
func (jit JIT) Share() float64 {
	const onFirstCall, onProfile, onHotCounters, onHotTraces = 1, 2, 3, 5
	switch jit.Mode / 10 % 10 {
	case onFirstCall, onProfile:
		return 0.06
	case onHotCounters:
		return 0.19
	case onHotTraces:
		return TracingShare
	}
	return 0
}
