package tune

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// plan is what one cache would get with no cap, in megabytes. least is 0 if no size is healthy.
type plan struct {
	cache
	least, wanted int64
}

func (t *tuner) tuneCaches(v directives.Values) directives.Values {
	var plans []plan
	var wanted, fixed int64
	for _, engine := range t.simulator.Engines(v.Target()) {
		p := plan{cache: t.cacheOf(engine)}
		v = p.switchOn(v)
		if !p.hasMemoryToSize(v) {
			continue
		}
		if p.hasTables() {
			v = p.fitTables(v)
		} else {
			v = p.fitHintsAndTTL(v)
		}
		p.least, p.wanted = p.leastHealthySize(v), p.size(v)
		if !t.mayChange(p.Size) {
			fixed += p.wanted
		} else {
			p.wanted = p.sizeToAdvise(v)
			wanted += p.wanted
		}
		plans = append(plans, p)
	}
	for _, p := range plans {
		size := p.wanted
		room := t.MaxMemory/megabyte - fixed
		if t.MaxMemory > 0 && wanted > room && t.mayChange(p.Size) {
			size = p.wanted * room / wanted
		}
		v = p.applySize(v, size)
	}
	return v
}

// sizeToAdvise keeps the present size if it has the headroom and is healthy, and otherwise gives a larger one.
func (p plan) sizeToAdvise(v directives.Values) int64 {
	const mostTries = 16
	size := p.size(v)
	if p.least == 0 {
		return size
	}
	if size < p.withHeadroom(p.least) {
		return p.advisedAndAccepted(v)
	}
	for try, larger := 0, size; try < mostTries; try, larger = try+1, roundUp(larger+1) {
		if p.healthy(v, larger) {
			return larger
		}
	}
	return size
}

func (p plan) advisedAndAccepted(v directives.Values) int64 {
	const limit = 512 // MB; the linter calls no larger size too small
	related := []string{"apc.shm_strings_buffer"}
	if p.hasTables() {
		related = []string{internedBuffer, maxFiles}
	}
	size := p.raiseUntilAccepted(v, p.Size, p.advisedFor(p.least), p.SizeUnit, limit, related...)
	if size > p.advisedFor(p.least) && !p.healthy(v, size) {
		return p.advisedFor(p.least)
	}
	return size
}

func (c cache) switchOn(v directives.Values) directives.Values {
	if c.HoldsEntries {
		return c.change(v, c.Switch, 1, "the cache is switched off")
	}
	return c.change(v, c.Switch, 1, "with "+c.Name+" off, every include is compiled")
}

// hasMemoryToSize reports whether there is shared memory to size, and says why if there is not.
func (c cache) hasMemoryToSize(v directives.Values) bool {
	result := c.try(c.sized(v, 1024))
	switch {
	case result.MemoryBytes > 0 || c.hasTables() && result.Refusal != "" && !v.Bool(fileCacheOnly):
		return true
	case result.Refusal != "":
		c.remark(result.Refusal + ", so its size was not tuned.")
	default:
		c.remark(c.Name + " has no shared memory with these settings, so there is none to size.")
	}
	return false
}

// applySize fixes the size, and makes the best of it if it is too small.
func (p plan) applySize(v directives.Values, size int64) directives.Values {
	setting, reason := p.Size, p.sizeReason(p.least)
	if size < p.wanted {
		reason = "the most that the cap on memory allows"
	} else if size > p.advisedFor(p.least) {
		reason = fmt.Sprintf("the workload needs %d MB; the rest is room for what it does not show", p.least)
	}
	if p.mayChange(setting) && (p.least > 0 || size < p.wanted) {
		v = p.change(v, setting, max(size, p.LeastMegabytes)*p.SizeUnit, reason)
	}
	need := Need{Engine: p.Engine, Setting: setting, Bytes: p.least * megabyte, Range: p.needRange(v)}
	if top := need.Range[1]; top > p.size(v)*megabyte && size == p.wanted && p.mayChange(setting) {
		p.remark(fmt.Sprintf("This is an estimate. The real need may be up to %s.", directives.FormatBytes(top)))
	}
	if !p.SkipCurves {
		need.Curve = p.curve(v, p.least) // with the settings that the need is for, before a cap changes them
	}
	if p.least > 0 {
		p.remarkOnReleases(v)
	}
	switch result := p.try(v); {
	case !result.Healthy:
		v = p.tuneForTooLittleMemory(v)
	case size < p.wanted && size < p.advisedFor(p.least):
		p.remark(fmt.Sprintf("The cap leaves %s healthy, but with %.0f%% headroom in place of %.0f%%.",
			setting, 100*float64(max(size-p.least, 0))/float64(max(p.least, 1)), 100*p.Headroom))
	}
	if size < p.wanted && (size < p.LeastMegabytes || p.try(v).Refusal != "") {
		p.fail(fmt.Errorf("a cap of %s is too small for %s to start: raise it", directives.FormatBytes(p.MaxMemory), p.Engine))
	}
	p.advice.Needs = append(p.advice.Needs, need)
	return v
}

func (p plan) needRange(v directives.Values) [2]int64 {
	span := [2]int64{p.least * megabyte, p.least * megabyte}
	w := p.simulator.Workload()
	for _, bound := range []*workload.Workload{w.Low, w.High} {
		if bound == nil || !p.HoldsScripts {
			continue
		}
		c, values := p.withWorkload(bound), v
		if p.hasTables() {
			values = c.whatIf().fitTables(v)
		}
		if _, result := c.runWithAmpleMemory(values); result.Healthy {
			need := (result.PeakBytes/megabyte + 1) * megabyte
			span = [2]int64{min(span[0], need), max(span[1], need)}
		}
	}
	return span
}

// whatIf gives a search that may change every setting, and leaves no reason or remark in the advice.
func (c cache) whatIf() cache {
	scratch := *c.tuner
	scratch.Only, scratch.reasons, scratch.advice = nil, map[string]string{}, Advice{}
	c.tuner = &scratch
	return c
}
