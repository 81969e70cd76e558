package simulate

import (
	"context"
	"errors"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/apcu"
	"github.com/apctune/apctune/simulate/timeline"
)

func apcuConfig(v directives.Values) apcu.Config {
	return apcu.Config{Version: v.Target().APCu, Size: v.Int("apc.shm_size"),
		EntriesHint: v.Int("apc.entries_hint"), TTL: v.Int("apc.ttl"), Smart: v.Int("apc.smart")}
}

func isAPCuOn(v directives.Values) bool { return isOn(v, "apc.enabled", "apc.enable_cli") }

func (s *Simulator) replayAPCu(ctx context.Context, v directives.Values) (apcu.Result, error) {
	if !isAPCuOn(v) {
		return apcu.Result{}, errors.New("APCu is switched off, so every fetch would miss")
	}
	return s.apcu().Run(ctx, apcuConfig(v))
}

func (s *Simulator) runAPCu(ctx context.Context, v directives.Values, effort effort) (Result, error) {
	if effort == verdictOnly && isAPCuOn(v) {
		healthy, err := s.apcu().Healthy(ctx, apcuConfig(v))
		return Result{Healthy: healthy}, err
	}
	r, err := s.replayAPCu(ctx, v)
	size := v.Int("apc.shm_size")
	return Result{
		Healthy: r.Wipes == 0 && r.FailedStores == 0,
		Hits:    r.Hits, Misses: r.Misses, HitRatio: ratio(r.Hits, r.Misses), FailedStores: r.FailedStores,
		CacheFull: r.Wipes, CacheFullRange: [2]int64{r.Wipes, r.Wipes}, FullEvents: r.Wipes,
		Entries: r.Entries, PeakEntries: r.PeakEntries, MemoryBytes: size, UsedBytes: r.UsedBytes, FreeBytes: r.FreeBytes, PeakBytes: r.PeakBytes,
		SegmentCounters: &SegmentCounters{Slots: r.Slots, FreeBlocks: r.FreeBlocks, LargestFreeBlock: r.LargestFreeBlock},
		APCuCounters:    &APCuCounters{Stores: r.Stores, Cleanups: r.Cleanups, Defragmentations: r.Defragmentations, EntryBytes: r.EntryBytes},
		Memory:          []Share{{"user entries", r.EntryBytes}, {"slots and headers", size - r.FreeBytes - r.EntryBytes}, {"free", r.FreeBytes}},
		Timeline:        r.Timeline,
	}, err
}

// addAPCu runs APCu beside a script cache whose result is in hand.
func (s *Simulator) addAPCu(ctx context.Context, v directives.Values, result *Result) error {
	r, err := s.replayAPCu(ctx, v)
	result.UserCounters = &UserCounters{UserHits: r.Hits, UserMisses: r.Misses, UserCacheFull: r.Wipes, UserStoreFailures: r.FailedStores,
		UserInserts: r.Stores - r.FailedStores, UserEntries: r.Entries, UserPeakEntries: r.PeakEntries, UserSlots: r.Slots,
		UserBytes: r.EntryBytes, UserMemoryBytes: v.Int("apc.shm_size")}
	result.FullEvents += r.Wipes
	result.Healthy = result.Healthy && r.Wipes == 0 && r.FailedStores == 0
	marks := &result.Timeline.Marks
	for _, mark := range r.Timeline.Marks {
		if mark.Kind == timeline.UserWipe {
			*marks = append(*marks, mark)
		}
	}
	slices.SortStableFunc(*marks, func(a, b timeline.Mark) int { return int(int64(a.Time) - int64(b.Time)) })
	return err
}
