package rules

import (
	"slices"

	"github.com/apctune/apctune/directives"
)

// Directives that several rules look at.
const (
	opcacheMemory       = "opcache.memory_consumption"
	opcacheInterned     = "opcache.interned_strings_buffer"
	opcacheKeys         = "opcache.max_accelerated_files"
	opcacheTimestamps   = "opcache.validate_timestamps"
	opcacheFileCache    = "opcache.file_cache"
	opcacheFileOnly     = "opcache.file_cache_only"
	opcacheFileReadOnly = "opcache.file_cache_read_only"
	opcachePreload      = "opcache.preload"
	opcacheLockFolder   = "opcache.lockfile_path"
	apcSize             = "apc.shm_size"
	realpathSize        = "realpath_cache_size"
	realpathTTL         = "realpath_cache_ttl"
)

// Only a slip of the unit asks for such a segment. Few machines can grant the first, and next to none the second.
const (
	unlikelySegment = 48 * gigabyte
	hopelessSegment = 512 * gigabyte
)

// bytesPerSlot is the size of a slot in the hash tables of APC and APCu.
const bytesPerSlot = 8

// apcRoom is what is left of the segment after APC's strings buffer and the slot tables of APC or APCu. A table has a
// few more slots than its hint, which is too little to matter here.
func (p *pass) apcRoom() int64 {
	return p.Values().Int(apcSize) - p.Values().Int("apc.shm_strings_buffer") - p.slotTableBytes()
}

func (p *pass) slotTableBytes() (bytes int64) {
	for _, hint := range []string{"apc.num_files_hint", "apc.user_entries_hint", "apc.entries_hint"} {
		slots := int64(int32(p.Values().Int(hint))) // the cache cuts its hint to 32 bits
		bytes += bytesPerSlot * min(max(slots, 0), p.mostSlots())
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
