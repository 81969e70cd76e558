package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/apc"
	"github.com/apctune/apctune/simulate/internal/ensemble"
	"github.com/apctune/apctune/simulate/workload"
)

type apcEngine struct{}

func (apcEngine) traits() Traits {
	return Traits{
		Engine: workload.APC, Name: "APC", HoldsScripts: true, HoldsEntries: true,
		Switch: "apc.enabled", Size: "apc.shm_size", SizeUnit: 1 << 20, LeastMegabytes: 1, Reset: "apc_clear_cache()",
		Settings: []string{"apc.shm_size", "apc.shm_strings_buffer", "apc.num_files_hint", "apc.user_entries_hint", "apc.ttl",
			"apc.user_ttl", "apc.stat", "apc.max_file_size", "apc.file_update_protection", "apc.filters", "apc.cache_by_default",
			"apc.enabled", "apc.enable_cli"},
		Tunable: []string{"apc.enabled", "apc.shm_size", "apc.num_files_hint", "apc.user_entries_hint", "apc.ttl", "apc.user_ttl",
			"apc.filters", "realpath_cache_size"},
		release: func(target directives.Target) directives.Version { return target.APC },
	}
}

func (apcEngine) runsOn(target directives.Target) bool { return !target.APC.IsZero() }

func (apcEngine) caveat(target directives.Target) string {
	switch version := target.APC; {
	case !version.AtLeast("3.1.1"):
		return nearestModel("APC", version, "3.1.1") + olderReleasesDiffer
	case !slices.Contains([]string{"3.1.9", "3.1.13"}, version.String()):
		return nearestModel("APC", version, "3.1.13 with the differences that its source shows")
	}
	return ""
}

func (apcEngine) prepare(w *workload.Workload) model {
	return apcModel{workload: w, scripts: hasRequests(w), userOps: len(w.Ops) > 0}
}

type apcModel struct {
	workload         *workload.Workload
	scripts, userOps bool
}

// An ensemble has fewer members when each takes long. The budget counts stores, so results do not depend on the machine.
const (
	mostMembers   = 33
	fewestMembers = 5
	storeBudget   = 4_000_000
)

func apcConfig(v directives.Values) apc.Config {
	config := apc.Config{
		Version:              v.Target().APC,
		Size:                 v.Int("apc.shm_size"),
		StringsBuffer:        v.Int("apc.shm_strings_buffer"),
		FilesHint:            v.Int("apc.num_files_hint"),
		UserHint:             v.Int("apc.user_entries_hint"),
		TTL:                  v.Int("apc.ttl"),
		UserTTL:              v.Int("apc.user_ttl"),
		Stat:                 !v.Has("apc.stat") || v.Bool("apc.stat"),
		MaxFileSize:          math.MaxInt64,
		FileUpdateProtection: v.Int("apc.file_update_protection"),
		Filters:              v.Text("apc.filters"),
		CacheByDefault:       !v.Has("apc.cache_by_default") || v.Bool("apc.cache_by_default"),
	}
	if v.Has("apc.max_file_size") {
		config.MaxFileSize = v.Int("apc.max_file_size")
	}
	return config
}

func (m apcModel) replay(ctx context.Context, candidate Candidate, effort effort) (Result, error) {
	v := candidate.Values
	config := apcConfig(v)
	config.MostStores = [...]int64{verdictOnly: 1, once: 500_000, withRanges: 10_000_000}[effort]
	switch {
	case !isOn(v, "apc.enabled", "apc.enable_cli"):
		return Result{}, errors.New("APC is switched off, so nothing would be cached")
	case v.Target().SAPI == directives.CGI:
		return Result{}, errors.New("under plain CGI, APC's memory dies with each request, so nothing would be reused")
	case v.Has("apc.shm_strings_buffer") && config.StringsBuffer < 1024:
		return Result{}, errors.New("PHP would not start: apc.shm_strings_buffer is too small to hold its own index")
	}
	first, err := m.replayOnce(ctx, config)
	if err != nil {
		return Result{}, err
	}
	members := []apc.Result{first}
	// A wipe leaves one free block whatever the layout was; a ttl or a second cache leaves holes, and those decide.
	if effort == withRanges && first.RanShort && (config.TTL != 0 && m.scripts || m.scripts && m.userOps) {
		stores := first.Files.Inserts + first.User.Inserts + first.Files.FailedStores + first.User.FailedStores
		for seed := range min(max(storeBudget/(stores+1), fewestMembers), mostMembers) - 1 {
			config.Seed = uint64(seed + 1)
			member, err := m.replayOnce(ctx, config)
			if err != nil {
				return Result{}, err
			}
			members = append(members, member)
		}
	}
	return m.resultOf(v, members), nil
}

// replayOnce scales the counters of a replay that was cut short up to the whole workload.
func (m apcModel) replayOnce(ctx context.Context, config apc.Config) (apc.Result, error) {
	r, err := apc.Run(ctx, m.workload, config)
	if err != nil || r.Replayed == len(m.workload.Events) {
		return r, err
	}
	counters := []*int64{&r.PoolWarnings, &r.PassedOver}
	for _, c := range []*apc.Cache{&r.Files, &r.User, &r.Cleared} {
		counters = append(counters, &c.Hits, &c.Misses, &c.Expunges, &c.Inserts, &c.FailedStores)
	}
	for _, counter := range counters {
		*counter = int64(float64(*counter) * float64(len(m.workload.Events)) / float64(r.Replayed))
	}
	return r, nil
}

func cacheFullRange(members []apc.Result) [2]int64 {
	counts := make([]int64, len(members))
	for i := range members {
		counts[i] = members[i].Files.Expunges
	}
	return ensemble.Range(counts)
}

// resultOf reports the member with the median count, so that all counters come from one run.
func (m apcModel) resultOf(v directives.Values, members []apc.Result) Result {
	slices.SortStableFunc(members, func(a, b apc.Result) int { return cmp.Compare(a.Files.Expunges, b.Files.Expunges) })
	r, size := members[len(members)/2], v.Int("apc.shm_size")
	files, events := r.Files, r.Files.Expunges+r.Cleared.Expunges+r.User.Expunges
	result := Result{
		Healthy: events == 0 && files.FailedStores == 0 && r.User.FailedStores == 0,
		Hits:    files.Hits, Misses: files.Misses, FailedStores: files.FailedStores,
		HitRatio:  ratio(files.Hits+r.Cleared.Hits, files.Misses+r.Cleared.Misses+r.PassedOver),
		CacheFull: files.Expunges, FullEvents: events,
		CacheFullRange: cacheFullRange(members),
		Entries:        files.Entries, PeakEntries: files.PeakEntries, MemoryBytes: size, UsedBytes: r.UsedBytes, FreeBytes: r.FreeBytes, PeakBytes: r.PeakBytes,
		SegmentCounters: &SegmentCounters{Slots: files.Slots, FreeBlocks: r.FreeBlocks, LargestFreeBlock: r.LargestFreeBlock},
		APCCounters: &APCCounters{Inserts: files.Inserts, FileBytes: files.Bytes, DeletedEntries: r.DeletedEntries,
			PoolWarnings: r.PoolWarnings, PassedOver: r.PassedOver},
		UserCounters: &UserCounters{UserHits: r.User.Hits, UserMisses: r.User.Misses, UserCacheFull: r.User.Expunges,
			UserStoreFailures: r.User.FailedStores, UserInserts: r.User.Inserts, UserEntries: r.User.Entries,
			UserPeakEntries: r.User.PeakEntries, UserSlots: r.User.Slots, UserBytes: r.User.Bytes},
		Timeline: r.Timeline,
	}
	strings := v.Int("apc.shm_strings_buffer")
	result.Memory = []Share{{"scripts", files.Bytes}, {"user entries", r.User.Bytes}, {"strings buffer", strings},
		{"slots and headers", size - r.FreeBytes - files.Bytes - r.User.Bytes - strings}, {"free", r.FreeBytes}}
	if !m.scripts {
		result.HitRatio = ratio(r.User.Hits, r.User.Misses)
	}
	if total := len(m.workload.Events); r.Replayed < total {
		result.Extrapolated = true
		result.Notes = append(result.Notes, fmt.Sprintf("At %d MB APC thrashes, so the replay stopped after %.0f%% of the workload, "+
			"and the counters are scaled up from there.", size>>20, 100*float64(r.Replayed)/float64(total)))
	}
	if result.CacheFullRange[0] != result.CacheFullRange[1] {
		result.Notes = append(result.Notes, "Trust the range of the cache-full count, not the single number. "+
			"With a ttl or a user cache, APC's memory fragments, and a few bytes can change the count several times over.")
	}
	if r.Cleared.Hits+r.Cleared.Misses > 0 {
		result.Notes = append(result.Notes, "A reset zeroes APC's hits, misses and cache-full count, so those start at the last one, as in apc.php. "+
			"The hit ratio and the verdict cover the whole workload.")
	}
	if files.FailedStores > 0 && v.Target().PHP.AtLeast("5.4") {
		result.Notes = append(result.Notes, "On PHP 5.4, a script that APC fails to store can crash the worker.")
	}
	return result
}
