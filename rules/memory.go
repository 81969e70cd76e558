package rules

import (
	"cmp"
	"slices"

	"github.com/apctune/apctune/directives"
)

// Directives that several rules look at.
const (
	opcacheMemory     = "opcache.memory_consumption"
	opcacheInterned   = "opcache.interned_strings_buffer"
	opcacheKeys       = "opcache.max_accelerated_files"
	opcacheTimestamps = "opcache.validate_timestamps"
	opcacheFileCache  = "opcache.file_cache"
	opcacheFileOnly   = "opcache.file_cache_only"
	apcSize           = "apc.shm_size"
	realpathSize      = "realpath_cache_size"
	realpathTTL       = "realpath_cache_ttl"
)

// Only a slip of the unit asks for such a segment. Few machines can grant the first, and next to none the second.
const (
	unlikelySegment = 48 * gigabyte
	hopelessSegment = 512 * gigabyte
)

// opcacheLayout is what OPcache takes out of its memory before it stores a script.
type opcacheLayout struct {
	memory, interned, table int64 // bytes
	keys                    int64
}

func (l opcacheLayout) room() int64 { return l.memory - l.interned - l.table }

// opcacheLayout is not known if a size is, or if there is no shared memory.
func (p *pass) opcacheLayout() (layout opcacheLayout, known bool) {
	const header, bytesPerKey = 344, 40
	values := p.Values()
	bytes := func(name string) int64 { return min(max(values.Int(name), 0), 1<<40) * megabyte }
	layout = opcacheLayout{memory: bytes(opcacheMemory), interned: bytes(opcacheInterned), keys: keysFor(values.Int(opcacheKeys))}
	layout.table = header + bytesPerKey*layout.keys
	return layout, p.runs(directives.OPcache, p.Global) && !values.Bool(opcacheFileOnly) &&
		p.Global.Known(opcacheMemory) && p.Global.Known(opcacheInterned)
}

// soundLayout is opcacheLayout for sizes that are read as they were meant.
func (p *pass) soundLayout() (opcacheLayout, bool) {
	layout, known := p.opcacheLayout()
	return layout, known && settled(p.Global, opcacheMemory, opcacheInterned)
}

// largestShare gives the line that sizes the larger of the string buffer and the key table, or else the whole.
func (p *pass) largestShare(layout opcacheLayout) *line {
	name := opcacheInterned
	if layout.table > layout.interned {
		name = opcacheKeys
	}
	if a := p.atStartup(name); a != nil && a.Raw != a.Directive.Default {
		return a
	}
	return cmp.Or(p.atStartup(opcacheMemory), p.atStartup(name))
}

// keysFor gives the size of OPcache's key table: the first prime of its list that is large enough.
func keysFor(files int64) int64 {
	primes := []int64{223, 463, 983, 1979, 3907, 7963, 16229, 32531, 65407, 130987, 262237, 524521, 1048793}
	i, _ := slices.BinarySearch(primes, files)
	return primes[min(i, len(primes)-1)]
}

// apcRoom is what is left of the segment after APC's strings buffer and the slot tables of APC or APCu. A table has a
// few more slots than its hint, which is too little to matter here.
func (p *pass) apcRoom() int64 {
	return p.Values().Int(apcSize) - p.Values().Int("apc.shm_strings_buffer") - p.slotTableBytes()
}

func (p *pass) slotTableBytes() (bytes int64) {
	const bytesPerSlot = 8
	for _, hint := range []string{"apc.num_files_hint", "apc.user_entries_hint", "apc.entries_hint"} {
		bytes += bytesPerSlot * min(max(p.Values().Int(hint), 0), p.mostSlots())
	}
	return bytes
}

// mostSlots is the last prime in the release's list of table sizes.
func (p *pass) mostSlots() int64 {
	switch apcu := p.Target.APCu; {
	case apcu.AtLeast("5.1.23"):
		return 10485667
	case apcu.AtLeast("4.0.7"):
		return 983063
	}
	return 19457
}

// userCache is the target's family for the apc.* names.
func (p *pass) userCache() directives.Family { return familyOf(apcSize, p.Target) }

// measuredEnough reports whether a replay of real traffic says more about a cache's size than a rule of thumb can.
// If the cache is sick, the rules about forecasts say so.
func (p *pass) measuredEnough(sizeDirective string) bool {
	forecast := p.in.Forecast
	return forecast != nil && !forecast.Rough && slices.ContainsFunc(forecast.Caches, func(c CacheForecast) bool { return c.Size == sizeDirective })
}
