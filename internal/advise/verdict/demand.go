package verdict

import (
	"math"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// demand is what one cache has to hold. APC and APCu have only memory.
type demand struct {
	engine workload.Engine

	memory  amount // for OPcache, the scripts alone: the strings buffer and the key table come on top
	strings amount
	keys    amount

	keyBytes int64 // of one slot in the key table
	guessed  bool  // part of it was never measured
}

func (d demand) traits() simulate.Traits { return simulate.TraitsOf(d.engine) }

// hasTables reports whether a strings buffer and a key table come out of the cache's memory. Only OPcache has them.
func (d demand) hasTables() bool { return d.engine == workload.OPcache }

// amount is the demand for one resource, in bytes or keys.
type amount struct {
	least    int64 // with less, the cache fails
	wanted   int64 // with room for what the evidence does not show
	ranOutAt int64 // the limit that a server was seen to run out of, or 0
}

// room is the shares to add to a need.
type room struct{ code, strings, entries float64 }

var (
	// usualRoom holds all the code twice, since a deploy or a rebuilt template cache compiles new copies while the
	// old ones stay. The copies share most of their strings.
	usualRoom = room{code: 1, strings: 0.5, entries: 0.5}
	// fixedCodeRoom is for code that changes only when PHP restarts. It covers pages that were not seen yet.
	fixedCodeRoom = room{code: 0.5, strings: 0.5, entries: 0.5}
	// estimateRoom also covers an estimate that is a third too low.
	estimateRoom = room{code: 2, strings: 1, entries: 0.5}
)

// margin is added to a figure that already is a worst case: the top of a range, or a peak with its waste.
const margin = 0.2

func (j *judge) roomFor(sizes workload.Sizes) room {
	switch {
	case j.Headroom != nil:
		return room{*j.Headroom, *j.Headroom, *j.Headroom}
	case sizes != workload.Measured && (j.observed == nil || j.observed.state != Healthy):
		return estimateRoom
	case j.codeIsFixed():
		return fixedCodeRoom
	}
	return usualRoom
}

// codeIsFixed reports whether changed files reach OPcache only after a restart. A symlink deploy brings new paths,
// which are compiled whatever the settings say.
func (j *judge) codeIsFixed() bool {
	if deploy := j.target().Deploy; deploy != "" {
		return deploy == directives.Container
	}
	const validates = "opcache.validate_timestamps"
	return j.values.Has(validates) && !j.values.Bool(validates) && len(j.result.Cures) == 0
}

func plus(n int64, share float64) int64 { return n + int64(math.Ceil(float64(n)*share)) }

func amountOf(least int64, share float64) amount {
	return amount{least: least, wanted: plus(least, share)}
}

func (a amount) larger(other amount) amount {
	return amount{max(a.least, other.least), max(a.wanted, other.wanted), max(a.ranOutAt, other.ranOutAt)}
}

// contents is what an OPcache holds.
type contents struct{ code, strings, keys int64 }

// opcacheDemand adds to a cache's contents the code that did not fit, and then the room.
func opcacheDemand(held contents, ranOut workload.Limits, room room) demand {
	growth := float64(ranOut.UncachedBytes) / float64(max(held.code, 1))
	// Strings grow more slowly than code, since later scripts share many with earlier ones.
	stringGrowth := math.Pow(1+growth, 0.8) - 1
	all := contents{code: held.code + ranOut.UncachedBytes, strings: plus(held.strings, stringGrowth), keys: plus(held.keys, growth)}
	if ranOut.InternedBytes > 0 {
		all.strings = max(all.strings, all.code/8) // about MediaWiki's share; a full buffer does not show the real one
	}

	d := demand{engine: workload.OPcache, guessed: ranOut.UncachedBytes > 0,
		memory: amountOf(all.code, room.code), strings: amountOf(all.strings, room.strings), keys: amountOf(all.keys, room.code)}
	d.memory.ranOutAt, d.strings.ranOutAt, d.keys.ranOutAt = ranOut.MemoryBytes, ranOut.InternedBytes, ranOut.Keys
	return d
}

// addDemand keeps the larger of two demands on one cache.
func (j *judge) addDemand(d demand) {
	at := slices.IndexFunc(j.demands, func(other demand) bool { return other.engine == d.engine })
	if at < 0 {
		j.demands = append(j.demands, d)
		return
	}
	have := &j.demands[at]
	have.guessed = have.guessed || d.guessed && d.memory.least > have.memory.least
	have.memory, have.strings, have.keys = have.memory.larger(d.memory), have.strings.larger(d.strings), have.keys.larger(d.keys)
	have.keyBytes = max(have.keyBytes, d.keyBytes)
}
