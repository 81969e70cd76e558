package simulate

import (
	"cmp"
	"slices"

	"github.com/apctune/apctune/simulate/opcache"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// Result is the forecast for one candidate.
//
// The plain fields are about the script cache, or about the user cache if the workload has no scripts. Of the
// embedded parts, those of other engines are nil, and reading one of their fields directly then panics. The methods
// OPcache, Segment, APC, APCu and User are safe for every result.
type Result struct {
	Engine workload.Engine `json:"engine"`

	// Refusal is why PHP would not run with these settings. The counters are then zero.
	Refusal string `json:"refusal,omitempty"`

	// Extrapolated is set if the counters are scaled up from the first part of the workload. Notes then says why.
	Extrapolated bool `json:"extrapolated"`

	// Healthy means no cache-full event, no failed store and never stuck full, in any cache.
	Healthy bool `json:"healthy"`

	// MayFill is set if a cache is not healthy at one end of the workload's range, or of CacheFullRange.
	MayFill bool `json:"may_fill"`

	Hits           int64    `json:"hits"`
	Misses         int64    `json:"misses"`
	HitRatio       float64  `json:"hit_ratio"` // a script that is compiled because of a filter or a size limit counts against it
	CacheFull      int64    `json:"cache_full"`
	CacheFullRange [2]int64 `json:"cache_full_range"`
	FailedStores   int64    `json:"failed_stores"`

	// FullEvents counts cache-full events in all caches, also those whose count a reset has zeroed.
	FullEvents int64 `json:"cache_full_events"`

	Entries        int      `json:"entries"`
	PeakEntries    int      `json:"peak_entries"`
	MemoryBytes    int64    `json:"memory_bytes"`
	UsedBytes      int64    `json:"used_bytes"`
	UsedBytesRange [2]int64 `json:"used_bytes_range"`
	FreeBytes      int64    `json:"free_bytes"`
	PeakBytes      int64    `json:"peak_bytes"`

	*OPcacheCounters
	*SegmentCounters
	*APCCounters
	*APCuCounters
	*UserCounters

	Memory   []Share           `json:"memory"` // adds up to MemoryBytes
	Notes    []string          `json:"notes"`
	Timeline timeline.Timeline `json:"-"`
}

// Share is what one part of the shared memory holds at the end.
type Share struct {
	Use   string `json:"use"`
	Bytes int64  `json:"bytes"`
}

// OPcacheCounters are OPcache's own figures.
type OPcacheCounters = opcache.Counters

// SegmentCounters describe the memory of APC or APCu.
type SegmentCounters struct {
	Slots            int   `json:"num_slots"`
	FreeBlocks       int   `json:"free_blocks"`
	LargestFreeBlock int64 `json:"largest_free_block"`
}

// APCCounters are legacy APC's own figures.
type APCCounters struct {
	Inserts        int64 `json:"inserts"`
	FileBytes      int64 `json:"file_bytes"`
	DeletedEntries int   `json:"deleted_entries"`
	PoolWarnings   int64 `json:"pool_warnings"`
	PassedOver     int64 `json:"passed_over"`
}

// APCuCounters are APCu's own figures.
type APCuCounters struct {
	Stores           int64 `json:"stores"`
	Cleanups         int64 `json:"cleanups"`
	Defragmentations int64 `json:"defragmentations"`
	EntryBytes       int64 `json:"mem_size"`
}

// UserCounters describe a user cache that runs beside a script cache: APC's own, or APCu beside OPcache.
type UserCounters struct {
	UserHits          int64 `json:"user_hits"`
	UserMisses        int64 `json:"user_misses"`
	UserCacheFull     int64 `json:"user_cache_full"`
	UserStoreFailures int64 `json:"user_store_failures"`
	UserInserts       int64 `json:"user_inserts"`
	UserEntries       int   `json:"user_entries"`
	UserPeakEntries   int   `json:"user_peak_entries"`
	UserSlots         int   `json:"user_num_slots"`
	UserBytes         int64 `json:"user_bytes"`
	UserMemoryBytes   int64 `json:"user_memory_bytes"` // APCu's own segment; 0 for APC, which has one for both
}

// AllFailedStores counts the failed stores of every cache.
func (r Result) AllFailedStores() int64 {
	return r.FailedStores + r.User().UserStoreFailures
}

// OPcache gives OPcache's own figures, which are zero for another engine.
func (r Result) OPcache() OPcacheCounters { return orZero(r.OPcacheCounters) }

// Segment describes the memory of APC or APCu, and is zero for OPcache.
func (r Result) Segment() SegmentCounters { return orZero(r.SegmentCounters) }

// APC gives legacy APC's own figures, which are zero for another engine.
func (r Result) APC() APCCounters { return orZero(r.APCCounters) }

// APCu gives APCu's own figures, which are zero unless the workload has only user-cache operations.
func (r Result) APCu() APCuCounters { return orZero(r.APCuCounters) }

// User describes a user cache that runs beside a script cache, and is zero if there is none.
func (r Result) User() UserCounters { return orZero(r.UserCounters) }

// addUserCache joins the result of a separate user cache to that of the script cache.
func (r *Result) addUserCache(user Result) {
	r.UserCounters = &UserCounters{UserHits: user.Hits, UserMisses: user.Misses, UserCacheFull: user.CacheFull, UserStoreFailures: user.FailedStores,
		UserInserts: user.APCu().Stores - user.FailedStores, UserEntries: user.Entries, UserPeakEntries: user.PeakEntries,
		UserSlots: user.Segment().Slots, UserBytes: user.APCu().EntryBytes, UserMemoryBytes: user.MemoryBytes}
	r.FullEvents += user.FullEvents
	r.Healthy = r.Healthy && user.Healthy
	for _, mark := range user.Timeline.Marks {
		if mark.Kind == timeline.UserWipe {
			r.Timeline.Marks = append(r.Timeline.Marks, mark)
		}
	}
	slices.SortStableFunc(r.Timeline.Marks, func(a, b timeline.Mark) int { return cmp.Compare(a.Time, b.Time) })
}

func orZero[T any](part *T) (value T) {
	if part != nil {
		value = *part
	}
	return value
}

func ratio(hits, others int64) float64 {
	if hits == 0 {
		return 0
	}
	return float64(hits) / float64(hits+others)
}
