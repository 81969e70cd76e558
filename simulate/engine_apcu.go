package simulate

import (
	"context"
	"errors"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/apcu"
	"github.com/apctune/apctune/simulate/workload"
)

type apcuEngine struct{}

func (apcuEngine) traits() Traits {
	return Traits{
		Engine: workload.APCu, Name: "APCu", HoldsEntries: true,
		Switch: "apc.enabled", Size: "apc.shm_size", SizeUnit: 1 << 20, LeastMegabytes: 1,
		Settings: []string{"apc.shm_size", "apc.entries_hint", "apc.ttl", "apc.smart", "apc.enabled", "apc.enable_cli"},
		Tunable:  []string{"apc.enabled", "apc.shm_size", "apc.entries_hint", "apc.ttl"},
		release:  func(target directives.Target) directives.Version { return target.APCu },
	}
}

func (apcuEngine) runsOn(directives.Target) bool { return true }

func (apcuEngine) caveat(target directives.Target) string {
	switch version := target.APCu; {
	case !version.AtLeast("5.1.15"):
		return nearestModel("APCu", version, "5.1.21") + olderReleasesDiffer
	case !version.AtLeast("5.1.21"):
		return nearestModel("APCu", version, "5.1.21")
	case version.String() == "5.1.26":
		return nearestModel("APCu", version, "5.1.27")
	}
	return ""
}

func (apcuEngine) prepare(w *workload.Workload) model { return apcuModel{apcu.Prepare(w)} }

func apcuConfig(v directives.Values) apcu.Config {
	return apcu.Config{Version: v.Target().APCu, Size: v.Int("apc.shm_size"),
		EntriesHint: v.Int("apc.entries_hint"), TTL: v.Int("apc.ttl"), Smart: v.Int("apc.smart")}
}

type apcuModel struct{ *apcu.Model }

func (m apcuModel) replay(ctx context.Context, candidate Candidate, effort effort) (Result, error) {
	v := candidate.Values
	if !isOn(v, "apc.enabled", "apc.enable_cli") {
		return Result{}, errors.New("APCu is switched off, so every fetch would miss")
	}
	if effort == verdictOnly {
		healthy, err := m.Healthy(ctx, apcuConfig(v))
		return Result{Healthy: healthy}, err
	}
	r, err := m.Run(ctx, apcuConfig(v))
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
