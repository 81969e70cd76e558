package rules

import (
	"cmp"
	"strings"

	"github.com/apctune/apctune/directives"
)

// The JIT's directives that several rules look at.
const (
	jitMode       = "opcache.jit"
	jitBuffer     = "opcache.jit_buffer_size"
	jitRootTraces = "opcache.jit_max_root_traces"
)

// jitRequest gives a line that asks for the JIT, where there is both a mode and a buffer. It is nil otherwise.
func (p *pass) jitRequest() *line {
	if p.Values().Int(jitBuffer) <= 0 || !settled(p.Global, jitMode, jitBuffer) {
		return nil
	}
	for _, a := range p.nonZero(jitMode) {
		if !a.Source.Stock {
			return a
		}
	}
	if p.Values().Bool(jitMode) && p.runs(directives.OPcache, p.Global) {
		return p.atStartup(jitBuffer)
	}
	return nil
}

// jitMayRun reports whether nothing apart from its mode and buffer is known to keep the JIT off.
func (p *pass) jitMayRun() bool {
	blocker, certain := p.jitBlocker()
	return (blocker == nil || !certain) && !p.Values().Bool(opcacheFileOnly) && p.Values().Int(jitBuffer) <= largestJITBuffer(p.Target)
}

// largestJITBuffer is as far as the processor's jumps reach. PHP checks it from 8.4.
func largestJITBuffer(target directives.Target) int64 {
	switch {
	case !target.PHP.AtLeast("8.4"):
		return 1 << 62
	case target.Platform == directives.ARM64:
		return 128 * megabyte
	}
	return 2 * gigabyte
}

// blocker is an extension that replaces PHP's executor, so that PHP turns the JIT off as it starts.
type blocker struct {
	extension, title string
	// setting can make the extension leave the executor alone, with the value off. It is empty if none is known.
	setting, off string
	// everyRelease is false where only some releases of the extension are reported to do so.
	everyRelease bool
}

// Xdebug 3.2 and pcov 1.0 were run. The others are from reports in their own issue trackers.
var blockers = []blocker{
	{extension: "xdebug", title: "Xdebug", setting: "xdebug.mode", off: "off", everyRelease: true},
	{extension: "pcov", title: "pcov", setting: "pcov.enabled", off: "0", everyRelease: true},
	{extension: "snuffleupagus", title: "Snuffleupagus"},
	{extension: "newrelic", title: "New Relic"},
	{extension: "ddtrace", title: "Datadog's tracer"},
	{extension: "skywalking_agent", title: "SkyWalking"},
	{extension: "opencensus", title: "OpenCensus"},
}

// isOff reports whether a value of the blocker's setting switches it off. An ini file turns an unquoted off into "".
func (b blocker) isOff(value string) bool {
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "", "0", "off", "no", "false":
		return true
	}
	return false
}

func (b blocker) cure() string {
	if b.setting == "" {
		return "upgrade or unload " + b.title + ", or set " + jitMode + "=disable"
	}
	return "set " + b.setting + "=" + b.off + " where the JIT should run, or set " + jitMode + "=disable"
}

// jitBlocker finds a loaded extension that keeps the JIT off, and prefers one about which that is certain.
func (p *pass) jitBlocker() (found *blocker, certain bool) {
	for i, b := range blockers {
		loaded, surelyLoaded := p.loads(b.extension)
		if !loaded {
			continue
		}
		off, known := p.isSwitchedOff(b)
		if !off && known && surelyLoaded && b.everyRelease {
			return &blockers[i], true
		}
		if !off {
			found = cmp.Or(found, &blockers[i])
		}
	}
	return found, false
}

// isSwitchedOff looks at the running server, else at the environment, else at the files.
func (p *pass) isSwitchedOff(b blocker) (off, known bool) {
	if live := p.in.Live; live != nil {
		if value, reported := live.ExtensionSettings[b.setting]; reported {
			return b.isOff(value), true
		}
	}
	mode := p.Target.Vars["XDEBUG_MODE"]
	if b.extension == "xdebug" && mode != "" {
		return b.isOff(mode), true
	}
	a := p.atStartup(b.setting)
	if a == nil {
		return false, !p.projectMaySet(b.setting)
	}
	return !a.Unknown && b.isOff(a.Raw), p.Global.Known(b.setting)
}
