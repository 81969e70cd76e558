package tune

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	megabyte    = 1 << 20
	largestSize = 64 << 10 // MB
)

// cache is the search for one engine's size. Sizes in it are megabytes.
type cache struct {
	*tuner
	simulate.Traits
	simulator *simulate.Simulator
}

func (t *tuner) cacheOf(engine workload.Engine) cache {
	return cache{tuner: t, Traits: simulate.TraitsOf(engine), simulator: t.simulator}
}

// SizeSetting names the directive that sizes an engine's shared memory.
func SizeSetting(engine workload.Engine) string { return simulate.TraitsOf(engine).Size }

// has reports whether a setting is one of this engine's. The search chooses its steps by that, and not by the engine.
func (c cache) has(name string) bool { return slices.Contains(c.Tunable, name) }

// mayChangeAny reports whether the engine has one of the settings, and the search may change it.
func (c cache) mayChangeAny(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return c.has(name) && c.mayChange(name) })
}

// hasTables reports whether a key table and a strings buffer come out of the same memory as the scripts.
func (c cache) hasTables() bool { return c.has(maxFiles) && c.has(internedBuffer) }

func (c cache) size(v directives.Values) int64 {
	return (v.Int(c.Size) + c.SizeUnit - 1) / c.SizeUnit
}

func (c cache) sized(v directives.Values, size int64) directives.Values {
	return c.with(v, c.Size, max(size, c.LeastMegabytes)*c.SizeUnit)
}

// withWorkload is the same search on another workload.
func (c cache) withWorkload(w *workload.Workload) cache {
	if s, err := simulate.New(w); err != nil {
		c.fail(err)
	} else {
		c.simulator = s
	}
	return c
}

func (c cache) try(v directives.Values) simulate.Result {
	result, err := c.simulator.Try(c.ctx, c.candidate(v), c.Engine)
	if err != nil {
		c.fail(err)
		result.Refusal = err.Error()
	}
	return result
}

func (c cache) healthy(v directives.Values, size int64) bool {
	healthy, err := c.simulator.Healthy(c.ctx, c.candidate(c.sized(v, size)), c.Engine)
	c.fail(err)
	return healthy
}

// runWithAmpleMemory runs with more memory than the workload needs, if there is such a size.
func (c cache) runWithAmpleMemory(v directives.Values) (size int64, result simulate.Result) {
	size = largestSize
	if c.Engine == workload.APCu {
		size = 256 // its slot table can grow with its size, so start lower
	}
	for ; ; size *= 4 {
		result = c.try(c.sized(v, size))
		if result.Healthy || size >= largestSize {
			return size, result
		}
	}
}

// leastHealthySize gives the smallest size that is healthy together with its larger neighbours, or 0 if there is none.
func (c cache) leastHealthySize(v directives.Values) int64 {
	ample, result := c.runWithAmpleMemory(v)
	if !result.Healthy {
		return 0
	}
	bad := c.LeastMegabytes - 1
	for guess := result.PeakBytes/megabyte + 1; c.err == nil; guess = bad + 1 {
		good := c.bisect(v, bad, ample, guess)
		bad = c.failingNeighbour(v, good, ample)
		if bad == 0 {
			return good
		}
	}
	return 0
}

// bisect narrows down from a bad and a good size. It first takes doubling steps from the guess, which is usually close.
func (c cache) bisect(v directives.Values, bad, good, guess int64) int64 {
	for step := int64(1); good-bad > 1; step *= 2 {
		if guess <= bad || guess >= good {
			guess, step = (bad+good)/2, 0
		}
		if c.healthy(v, guess) {
			good, guess = guess, guess-step
		} else {
			bad, guess = guess, guess+step
		}
	}
	return good
}

// failingNeighbour looks from a healthy size to a little past the advice, since more memory lays entries out
// differently and can fail where less did not.
func (c cache) failingNeighbour(v directives.Values, least, ample int64) int64 {
	const neighbours = 6
	advised := c.advisedFor(least)
	top := min(advised+advised/8+1, ample-1)
	if advised > least && advised < ample && !c.healthy(v, advised) {
		return advised
	}
	for size := top; size > least; size -= (top - least + neighbours - 1) / neighbours {
		if size != advised && !c.healthy(v, size) {
			return size
		}
	}
	return 0
}

// advisedFor adds the headroom, and rounds up by at most an eighth to a number that people would write.
func (c cache) advisedFor(least int64) int64 {
	if c.Headroom == 0 {
		return least
	}
	return roundUp(c.withHeadroom(least))
}

func roundUp(n int64) int64 {
	step := int64(1) << max(bits.Len64(uint64(n))-4, 0)
	return (n + step - 1) / step * step
}

func (c cache) sizeReason(least int64) string {
	reason := fmt.Sprintf("the workload needs %d MB", least)
	if c.Headroom > 0 {
		reason += fmt.Sprintf("; this adds %.0f%% headroom and rounds up", 100*c.Headroom)
	}
	return reason
}
