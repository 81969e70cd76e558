package verdict

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// claim is one cache's part of a cap, in megabytes.
type claim struct {
	cache                simulate.Traits
	floor, least, wanted int64
}

// applyCap fits the sizes under MaxMemory and the Budget. Each cache first gets what it needs, and then a share of
// what is left.
func (j *judge) applyCap(before directives.Values) error {
	if j.Budget > 0 {
		claims := j.claims(func(cache simulate.Traits) int64 { return megabytesOf(before, cache) })
		j.share(claims, j.Budget/megabyte, "the most that this machine has room for")
	}
	if j.MaxMemory == 0 {
		return nil
	}
	claims := j.claims(func(cache simulate.Traits) int64 { return cache.LeastMegabytes })
	if floors := total(claims, func(c claim) int64 { return c.floor }); floors > j.MaxMemory/megabyte {
		return fmt.Errorf("--max-memory %s is too small: the caches take at least %d MB", words.Bytes(j.MaxMemory), floors)
	}
	j.share(claims, j.MaxMemory/megabyte, "the most that --max-memory allows")
	return nil
}

func (j *judge) claims(floorOf func(simulate.Traits) int64) (claims []claim) {
	for _, d := range j.demands {
		c := claim{cache: d.traits()}
		c.wanted = megabytesOf(j.values, c.cache)
		c.floor = c.wanted
		if j.mayChange(c.cache.Size) {
			c.floor = min(floorOf(c.cache), c.wanted)
		}
		c.least = min(max(j.neededMegabytes(d), c.floor), c.wanted)
		claims = append(claims, c)
	}
	return claims
}

func (j *judge) share(claims []claim, limit int64, reason string) {
	from, to := func(c claim) int64 { return c.least }, func(c claim) int64 { return c.wanted }
	if total(claims, to) <= limit {
		return
	}
	if total(claims, from) > limit {
		from, to = func(c claim) int64 { return c.floor }, from
	}
	spare, asked := max(limit-total(claims, from), 0), max(total(claims, to)-total(claims, from), 1)
	for _, c := range claims {
		size := from(c) + (to(c)-from(c))*spare/asked
		if size < c.wanted {
			j.result.Capped = true
			j.change(c.cache.Size, size*c.cache.SizeUnit, reason)
		}
	}
}

func total(claims []claim, part func(claim) int64) (sum int64) {
	for _, c := range claims {
		sum += part(c)
	}
	return sum
}

func megabytesOf(values directives.Values, cache simulate.Traits) int64 {
	return (values.Int(cache.Size) + cache.SizeUnit - 1) / cache.SizeUnit
}

// fitTables takes back growth of the strings buffer and the key table where the memory could not grow with them.
// Both come out of the same memory as the scripts.
func (j *judge) fitTables(d demand, before directives.Values) {
	fits := func() bool { return j.neededMegabytes(d) <= j.values.Int(opcacheMemory) }
	if fits() {
		return
	}
	least := max(bufferFor(d.strings.least), before.Int(internedBuffer))
	j.values = with(j.values, internedBuffer, min(least, j.values.Int(internedBuffer)))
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
