package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	asked := map[string]string{jitMode: "tracing", jitBuffer: "64M"}
	register(Rule{
		Name:     "live-jit-off",
		Title:    "The server's settings ask for the JIT, and it is off",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "The finding names the cause where the server shows it: an extension such as Xdebug or pcov, or a buffer that " +
			"is missing or too large. Otherwise PHP's error log has the cause, among the messages of its start.",
		Bad: Example{Given: "The server runs with opcache.jit=tracing and has Xdebug in debug mode.", Live: &Live{
			Started: asked, JIT: &LiveJIT{}, Extensions: []string{"Xdebug"}, ExtensionSettings: map[string]string{"xdebug.mode": "debug"},
		}},
		Good:  Example{Given: "The server runs with opcache.jit=tracing, and the JIT is on.", Live: &Live{Started: asked, JIT: &LiveJIT{Enabled: true, On: true}}},
		check: checkLiveJITOff,
	})
}

func checkLiveJITOff(p *pass) {
	cause := p.in.Live.jitCause(p.Target)
	shownByFiles := slices.ContainsFunc(p.findings, func(f *Finding) bool {
		return f.Fails(Warning) && strings.HasPrefix(f.Directive, jitMode) && strings.Contains(f.Message, "JIT")
	})
	if cause.asked && !shownByFiles {
		p.onServer(cause.directive, "the JIT is off: "+cause.why, cause.advice)
	}
}

// WhyJITIsOff completes the sentence "The JIT is off: ". It is empty if the JIT is on, or if the server does not say.
func (live *Live) WhyJITIsOff(target directives.Target) string {
	return live.jitCause(target.Completed()).why
}

func (live *Live) runsJIT() bool { return live != nil && live.JIT != nil && live.JIT.On }

// jitCause is why a server's JIT is off.
type jitCause struct {
	asked                  bool // the settings ask for the JIT, so it is not off by choice
	directive, why, advice string
}

func (live *Live) jitCause(target directives.Target) jitCause {
	if live.JIT == nil || live.JIT.On {
		return jitCause{}
	}
	started := runningValues(target, live.Started)
	inPool := runningValues(target, live.Started, live.InPool)
	buffer := started.Int(jitBuffer)
	switch {
	case strings.EqualFold(started.Text(jitMode), "disable"):
		// PHP refuses a pool's mode, so the server cannot show that a pool asks for one.
		return jitCause{why: jitMode + " is disable, which only php.ini can change, and not a pool"}
	case !inPool.Bool(jitMode):
		return jitCause{why: jitMode + " is " + describe(inPool, jitMode)}
	case buffer <= 0:
		// Up to PHP 8.3 this is the default, which asks for nothing.
		asked := target.PHP.AtLeast("8.4") || inPool.Int(jitBuffer) > 0 || inPool.Text(jitMode) != "tracing"
		return jitCause{asked, jitBuffer, jitBuffer + " was 0 when PHP started", "set " + jitBuffer + "=64M in php.ini, and restart PHP"}
	case buffer > largestJITBuffer(target):
		why := fmt.Sprintf("%s is %s, and this processor allows at most %s", jitBuffer, size(buffer), size(largestJITBuffer(target)))
		return jitCause{true, jitBuffer, why, "set " + jitBuffer + "=128M, and restart PHP"}
	}
	for _, b := range blockers {
		value, reported := live.ExtensionSettings[b.setting]
		if live.has(b.extension) && (!reported || !b.isOff(value)) {
			return jitCause{true, jitMode, b.title + " is active, and the two cannot run together", b.cure()}
		}
	}
	return jitCause{true, jitMode, jitMode + " asks for it, but PHP turned it off as it started", `look for "JIT" in PHP's error log, at the time of the last start`}
}

// runningValues lays the JIT's settings, as a server reports them, over the defaults.
func runningValues(target directives.Target, layers ...map[string]string) directives.Values {
	values := directives.Defaults(target)
	for _, layer := range layers {
		for _, name := range []string{jitMode, jitBuffer} {
			if text, reported := layer[name]; reported {
				values, _ = values.With(name, text) // a version without a JIT keeps its defaults
			}
		}
	}
	return values
}

func describe(values directives.Values, name string) string {
	d, _ := directives.Lookup(name, values.Target())
	return d.Describe(values.Reading(name))
}
