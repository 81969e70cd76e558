package simulate

import (
	"context"
	"errors"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/opcache"
)

func opcacheConfig(candidate Candidate) opcache.Config {
	v := candidate.Values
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
		InheritanceCache:     v.Target().PHP.AtLeast("8.1"),
		JIT:                  v.Int("opcache.jit_buffer_size") > 0 && !strings.EqualFold(v.Text("opcache.jit"), "disable"),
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
	switch {
	case config.Disabled:
		result.Notes = append(result.Notes, "OPcache is switched off, so every include is compiled.")
	case config.FileCacheOnly:
		result.Notes = append(result.Notes, "With opcache.file_cache_only there is no shared memory: each hit is a load from disk, and PHP reports no counters.")
	default:
		result.MemoryBytes = config.Memory
		result.Memory = []Share{
			{"scripts", r.UsedBytes - config.InternedBuffer - r.TableBytes},
			{"interned strings", config.InternedBuffer}, {"key table", r.TableBytes},
			{"wasted", r.WastedBytes}, {"free", r.FreeBytes},
		}
	}
	if r.InternedOverflowed && config.InternedBuffer > 0 {
		result.Notes = append(result.Notes, "When the interned strings buffer fills, scripts carry their own strings and grow by an estimated amount.")
	}
	if config.JIT {
		result.Notes = append(result.Notes, "The JIT buffer is mapped on top of opcache.memory_consumption, and is not in these figures.")
	}
	if candidate.Values.Text("opcache.preload") != "" && s.workload.Header.PreloadBytes == 0 {
		result.Notes = append(result.Notes, "opcache.preload is set, but the workload does not say what it loads: preloaded code that no request includes is not counted.")
	}
	return result, nil
}
