package verdict

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// leastUseful is the megabytes that a cache keeps under a cap even if it is nearly empty now, as an APCu often is.
const leastUseful = 8

// The steps by which a cache gets memory under a cap. Every cache reaches one step before any goes on to the next.
const (
	stepFloor    = iota // the least that it may be given
	stepNeed            // holds what it has to
	stepSafe            // also has room for a deploy
	stepAccepted        // gets no finding from lint
	stepWanted          // what it would get without a cap
	steps
)

// claim is one cache's part of a cap.
type claim struct {
	cache     simulate.Traits
	megabytes [steps]int64
}

// applyCap fits the sizes under MaxMemory and the Budget.
func (j *judge) applyCap(before directives.Values) error {
	if j.Budget > 0 {
		claims := j.claims(func(cache simulate.Traits) int64 { return megabytesOf(before, cache) })
		j.share(claims, j.Budget/megabyte, "the most that this machine has room for")
	}
	if j.MaxMemory == 0 {
		return nil
	}
	claims := j.claims(func(cache simulate.Traits) int64 { return cache.LeastMegabytes })
	if floors := total(claims, stepFloor); floors > j.MaxMemory/megabyte {
		return fmt.Errorf("--max-memory %s is too small: the caches take at least %d MB", words.Bytes(j.MaxMemory), floors)
	}
	j.share(claims, j.MaxMemory/megabyte, "the most that --max-memory allows")
	return nil
}

func (j *judge) claims(floorOf func(simulate.Traits) int64) (claims []claim) {
	for _, d := range j.demands {
		cache := d.traits()
		wanted := megabytesOf(j.values, cache)
		floor := wanted
		if j.mayChange(cache.Size) {
			floor = floorOf(cache)
		}
		c := claim{cache: cache, megabytes: [steps]int64{
			stepFloor:    floor,
			stepNeed:     max(j.neededMegabytes(d), leastUseful),
			stepSafe:     j.safeMegabytes(d),
			stepAccepted: rules.LeastSize(j.values, cache.Size) / cache.SizeUnit,
			stepWanted:   wanted,
		}}
		var below int64
		for step, size := range c.megabytes {
			c.megabytes[step] = min(max(size, below), wanted)
			below = c.megabytes[step]
		}
		claims = append(claims, c)
	}
	return claims
}

// share finds the highest step that all caches can reach, and divides the rest by what each lacks for the next.
func (j *judge) share(claims []claim, limit int64, reason string) {
	if total(claims, stepWanted) <= limit {
		return
	}
	reached := stepFloor
	for total(claims, reached+1) <= limit {
		reached++
	}
	spare := max(limit-total(claims, reached), 0)
	asked := total(claims, reached+1) - total(claims, reached)
	for _, c := range claims {
		lacking := c.megabytes[reached+1] - c.megabytes[reached]
		given := lacking * spare / max(asked, 1)
		spare, asked = spare-given, asked-lacking
		size := c.megabytes[reached] + given
		if size < c.megabytes[stepWanted] {
			j.result.Capped = true
			j.lacksRoom = j.lacksRoom || size < c.megabytes[stepSafe]
			j.change(c.cache.Size, size*c.cache.SizeUnit, reason)
		}
	}
}

func total(claims []claim, step int) (sum int64) {
	for _, c := range claims {
		sum += c.megabytes[step]
	}
	return sum
}

func megabytesOf(values directives.Values, cache simulate.Traits) int64 {
	return (values.Int(cache.Size) + cache.SizeUnit - 1) / cache.SizeUnit
}

// fitTables takes back growth of the strings buffer and the key table where the memory could not grow with them.
// Both come out of the same memory as the scripts.
func (j *judge) fitTables(d demand, before directives.Values) {
	fits := func() bool {
		return max(j.neededMegabytes(d), j.megabytesKeepingRoom(d)) <= j.values.Int(opcacheMemory)
	}
	holdsTheNeed := fits()
	if holdsTheNeed && (j.MaxMemory > 0 || j.safeMegabytes(d) <= j.values.Int(opcacheMemory)) {
		return
	}
	least := max(bufferFor(d.strings.least), before.Int(internedBuffer))
	j.values = with(j.values, internedBuffer, min(least, j.values.Int(internedBuffer)))
	if holdsTheNeed {
		return // the key table may still grow, since a key is small
	}
	if !fits() {
		j.values = withText(j.values, internedBuffer, before.Text(internedBuffer))
	}
	memory := j.values.Int(opcacheMemory)
	if j.MaxMemory > 0 && j.startBytes(d) > memory*megabyte/2 {
		j.change(internedBuffer, min(max(memory/8, 1), j.values.Int(internedBuffer)), "the buffer comes out of the same memory as the scripts")
	}
	outOfKeys := d.keys.least > int64(layout.MaxKeys(before.Int(maxFiles))) || d.keys.ranOutAt > 0
	if !outOfKeys || j.startBytes(d) >= memory*megabyte {
		j.values = withText(j.values, maxFiles, before.Text(maxFiles))
	}
	if j.MaxMemory > 0 && j.startBytes(d) > memory*megabyte/2 {
		j.change(maxFiles, min(j.defaultOf(maxFiles), j.values.Int(maxFiles)), "the table comes out of the same memory as the scripts")
	}
}

// capOfWorkload is the cap that is left for the caches that the workload exercises, or 0 if the sizes were not capped.
func (j *judge) capOfWorkload() (bytes int64) {
	if !j.result.Capped && j.MaxMemory == 0 {
		return 0
	}
	others, own := int64(0), int64(0)
	for _, d := range j.demands {
		size := megabytesOf(j.values, d.traits()) * megabyte
		if j.replays(d.engine) {
			own += size
		} else {
			others += size
		}
	}
	if j.result.Capped {
		return own
	}
	return j.MaxMemory - others
}

func (j *judge) replays(engine workload.Engine) bool {
	return slices.Contains(j.Simulator.Engines(j.target()), engine)
}
