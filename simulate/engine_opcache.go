package simulate

import (
	"context"
	"errors"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate/opcache"
	"github.com/apctune/apctune/simulate/workload"
)

type opcacheEngine struct{}

func (opcacheEngine) traits() Traits {
	return Traits{
		Engine: workload.OPcache, Name: "OPcache", HoldsScripts: true,
		Switch: "opcache.enable", Size: "opcache.memory_consumption", SizeUnit: 1, LeastMegabytes: 8, Reset: "opcache_reset()",
		Settings: []string{"opcache.memory_consumption", "opcache.interned_strings_buffer", "opcache.max_accelerated_files",
			"opcache.max_wasted_percentage", "opcache.max_file_size", "opcache.validate_timestamps", "opcache.revalidate_freq",
			"opcache.revalidate_path", "opcache.file_update_protection", "opcache.blacklist_filename", "opcache.jit",
			"opcache.jit_buffer_size", "opcache.jit_max_root_traces",
			"opcache.preload", "opcache.file_cache", "opcache.file_cache_only", "opcache.enable", "opcache.enable_cli"},
		Tunable: []string{"opcache.enable", "opcache.memory_consumption", "opcache.interned_strings_buffer",
			"opcache.max_accelerated_files", "opcache.max_wasted_percentage", "realpath_cache_size"},
	}
}

func (opcacheEngine) runsOn(directives.Target) bool { return true }

func (opcacheEngine) caveat(target directives.Target) string {
	switch php := target.PHP; {
	case !php.AtLeast("7.4"):
		return nearestModel("OPcache on PHP", php, "PHP 7.4")
	case php.AtLeast("8.0") && php.AtMost("8.1"):
		return nearestModel("OPcache on PHP", php, "PHP 8.2")
	case !php.AtMost("8.5"):
		return nearestModel("OPcache on PHP", php, "PHP 8.5")
	}
	return ""
}

func (opcacheEngine) prepare(w *workload.Workload) model {
	return opcacheModel{Model: opcache.Prepare(w), header: w.Header}
}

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

type opcacheModel struct {
	*opcache.Model
	header workload.Header
}

func (m opcacheModel) replay(ctx context.Context, candidate Candidate, _ effort) (Result, error) {
	config := opcacheConfig(candidate)
	if config.FileCacheOnly && !config.FileCache && !config.Disabled {
		return Result{}, errors.New("PHP would not start: opcache.file_cache_only needs an absolute path in opcache.file_cache")
	}
	r, err := m.Run(ctx, config)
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
	result.Notes = opcacheNotes(m.header, candidate, config, r)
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

func opcacheNotes(header workload.Header, candidate Candidate, config opcache.Config, r opcache.Result) (notes []string) {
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
	if candidate.Values.Text("opcache.preload") != "" && header.PreloadBytes == 0 {
		notes = append(notes, "opcache.preload is set, but the workload does not say what it loads: preloaded code that no request includes is not counted.")
	}
	recorded, err := directives.ParseVersion(header.PHP)
	if err == nil && config.InheritanceCache && !layout.For(recorded).InheritanceCache {
		notes = append(notes, "The trace is from PHP "+header.PHP+". From 8.1, PHP also caches linked classes, so the code may need 15% more than this.")
	}
	return notes
}
