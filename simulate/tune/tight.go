package tune

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// knob is a setting that can soften a lack of memory, with the values worth trying.
type knob struct {
	name   string
	values []int64
}

// knobs lists those that the engine has.
func (c cache) knobs(v directives.Values) []knob {
	idle := []int64{7200, 3600, 1800, 600}
	knobs := []knob{{maxWasted, []int64{1, 2, 5, 10, 25}}, {apcTTL, idle}, {userTTL, idle}}
	// Only a cap may lower the buffer. Below its usual size it saves little, and relative includes can bypass the cache.
	buffer := v.Int(internedBuffer)
	if c.MaxMemory > 0 && buffer > usualInterned {
		knobs = append(knobs, knob{internedBuffer, []int64{max(buffer*3/4, usualInterned), max(buffer/2, usualInterned), usualInterned}})
	}
	return slices.DeleteFunc(knobs, func(k knob) bool { return !c.has(k.name) })
}

// tuneForTooLittleMemory tries the other settings at a size that is not healthy, and says what is left to pay.
func (p plan) tuneForTooLittleMemory(v directives.Values) directives.Values {
	best := p.try(v)
	for _, k := range p.knobs(v) {
		for _, n := range k.values {
			if !p.mayChange(k.name) {
				continue
			}
			if result := p.try(p.with(v, k.name, n)); p.isBetter(result, best) {
				v, best = p.change(v, k.name, n, fmt.Sprintf("of the values tried, this gives the most hits in %d MB", p.size(v))), result
			}
		}
	}
	if p.has(apcFilters) && !best.Healthy && best.Refusal == "" {
		v, best = p.proposeFilters(v, best)
	}
	if best.Refusal == "" {
		p.remarkOnCost(v, best)
	}
	return v
}

// isBetter wants a clear gain. APC never gets failed stores for it, since on PHP 5.4 they can crash the worker.
func (c cache) isBetter(result, best simulate.Result) bool {
	const clearGain = 0.001
	switch {
	case result.Refusal != "" || best.Refusal != "":
		return result.Refusal == ""
	case c.Engine == workload.APC && result.FailedStores > best.FailedStores:
		return false
	case result.Healthy != best.Healthy && hitRatio(result) >= hitRatio(best):
		return result.Healthy
	}
	return hitRatio(result) > hitRatio(best)+clearGain
}

func (p plan) remarkOnCost(v directives.Values, best simulate.Result) {
	free := p.whatIf()
	ideal := free.switchOn(p.current.Values)
	if p.hasTables() {
		ideal = free.fitTables(ideal)
	}
	least := free.leastHealthySize(ideal)
	if least == 0 {
		p.remark(fmt.Sprintf("No size up to %d GB keeps %s healthy on this workload: split it over several PHP instances.", largestSize>>10, p.Engine))
		return
	}
	healthy := free.try(free.sized(ideal, free.advisedFor(least)))
	cost := fmt.Sprintf("In %d MB the hit ratio is %.1f%%, with %d cache-full events and %d failed stores", p.size(v), 100*hitRatio(best), best.FullEvents, best.AllFailedStores())
	if best.OPcacheCounters != nil && healthy.OPcacheCounters != nil {
		cost += fmt.Sprintf(", and misses take about %.0f s more CPU time", max(best.MissCPUSeconds-healthy.MissCPUSeconds, 0))
	}
	cure := fmt.Sprintf("%d MB", free.advisedFor(least))
	if p.hasTables() && ideal.Int(maxFiles) > v.Int(maxFiles) {
		cure += fmt.Sprintf(" and %s=%d, which no amount of memory makes up for", maxFiles, ideal.Int(maxFiles))
	}
	p.remark(fmt.Sprintf("%s. With enough room it hits %.1f%%, which takes %s.", cost, 100*hitRatio(healthy), cure))
}
