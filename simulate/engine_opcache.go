package simulate

import (
	"context"
	"errors"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate/opcache"
)

func opcacheConfig(candidate Candidate) opcache.Config {
	v := candidate.Values
	jit := layout.JITOf(v)
	return opcache.Config{
		Disabled:             !isOn(v, "opcache.enable", "opcache.enable_cli"),
		Memory:               megabytes(v.Int("opcache.memory_consumption")),
		InternedBuffer:       megabytes(v.Int("opcache.interned_strings_buffer")),
		MaxFiles:             v.Int("opcache.max_accelerated_files"),
		MaxWastedPercent:     v.Int("opcache.max_wasted_percentage"),
		MaxFileSize:          v.Int("opcache.max_file_size"),
		ValidateTimestamps:   v.Bool("opcache.validate_timestamps"),
		RevalidateFreq:       v.Int("opcache.revalidate_freq"),
		RevalidatePath:       v.Bool("opcache.revalidate_path"),
		FileUpdateProtection: v.Int("opcache.file_update_protection"),
		InheritanceCache:     layout.For(v.Target().PHP).InheritanceCache,
		JIT:                  jit.Mapped,
		JITMode:              jit.Mode,
		JITRootTraces:        jit.RootTraces,
		PHP:                  v.Target().PHP,
		FileCache:            isAbsolute(v.Text("opcache.file_cache")),
		FileCacheOnly:        v.Bool("opcache.file_cache_only"),
		ProcessPerRequest:    v.Target().SAPI == directives.CGI,
		Blacklist:            candidate.Blacklist,
	}
}

func megabytes(n int64) int64 { return min(max(n, 0), 1<<32) << 20 }

// isAbsolute judges a path of the target's system, which need not be this one.
func isAbsolute(path string) bool {
	return strings.HasPrefix(path, "/") || strings.Index(path, ":") == 1
}

func (s *Simulator) runOPcache(ctx context.Context, candidate Candidate) (Result, error) {
	config := opcacheConfig(candidate)
	if config.FileCacheOnly && !config.FileCache && !config.Disabled {
		return Result{}, errors.New("PHP would not start: opcache.file_cache_only needs an absolute path in opcache.file_cache")
	}
	r, err := s.opcache().Run(ctx, config)
	if err != nil {
		return Result{}, err
	}
	restarts := r.OOMRestarts + r.HashRestarts
	result := Result{
		Healthy: restarts == 0 && r.FailedStores == 0 && r.RequestsEndingFull == 0 && !config.Disabled && (!config.ProcessPerRequest || config.FileCache),
		Hits:    r.Hits, Misses: r.Misses, HitRatio: ratio(r.Hits, r.Compiles), FailedStores: r.FailedStores,
		CacheFull: restarts, CacheFullRange: [2]int64{restarts, restarts}, FullEvents: restarts,
		Entries: r.Entries, PeakEntries: r.PeakKeys, UsedBytes: r.UsedBytes, FreeBytes: r.FreeBytes, PeakBytes: r.PeakBytes,
		OPcacheCounters: &r.Counters, Timeline: r.Timeline,
	}
	if !config.Disabled && !config.FileCacheOnly {
		result.MemoryBytes, result.Memory = config.Memory, opcacheShares(config, r)
	}
	result.Notes = s.opcacheNotes(candidate, config, r)
	return result, nil
}

func opcacheShares(config opcache.Config, r opcache.Result) []Share {
	shares := []Share{{"scripts", r.UsedBytes - config.InternedBuffer - r.TableBytes - r.JITScriptBytes}}
	if r.JITScriptBytes > 0 {
		shares = append(shares, Share{"JIT counters", r.JITScriptBytes})
	}
	return append(shares, Share{"interned strings", config.InternedBuffer}, Share{"key table", r.TableBytes},
		Share{"wasted", r.WastedBytes}, Share{"free", r.FreeBytes})
}

func (s *Simulator) opcacheNotes(candidate Candidate, config opcache.Config, r opcache.Result) (notes []string) {
	switch {
	case config.Disabled:
		notes = append(notes, "OPcache is switched off, so every include is compiled.")
	case config.FileCacheOnly:
		notes = append(notes, "With opcache.file_cache_only there is no shared memory: each hit is a load from disk, and PHP reports no counters.")
	}
	if r.InternedOverflowed && config.InternedBuffer > 0 {
		notes = append(notes, "When the interned strings buffer fills, scripts carry their own strings and grow by an estimated amount.")
	}
	if config.JIT {
		notes = append(notes, "The JIT's counters are in these figures. Its buffer for machine code is not: that comes on top of opcache.memory_consumption.")
	}
	header := s.workload.Header
	if candidate.Values.Text("opcache.preload") != "" && header.PreloadBytes == 0 {
		notes = append(notes, "opcache.preload is set, but the workload does not say what it loads: preloaded code that no request includes is not counted.")
	}
	recorded, err := directives.ParseVersion(header.PHP)
	if err == nil && config.InheritanceCache && !layout.For(recorded).InheritanceCache {
		notes = append(notes, "The trace is from PHP "+header.PHP+". From 8.1, PHP also caches linked classes, so the code may need 15% more than this.")
	}
	return notes
}
