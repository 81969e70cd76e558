package live

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
)

const megabyte = 1 << 20

// OPcache is the state of the opcode cache, which all pools of one PHP-FPM share.
type OPcache struct {
	MemoryBytes         int64 `json:"memory_bytes"`          // really mapped, without the JIT's buffer
	ReportedMemoryBytes int64 `json:"reported_memory_bytes"` // differs if a pool sets opcache.memory_consumption
	UsedBytes           int64 `json:"used_bytes"`
	FreeBytes           int64 `json:"free_bytes"`
	WastedBytes         int64 `json:"wasted_bytes"`
	InternedBytes       int64 `json:"interned_bytes"`
	InternedUsedBytes   int64 `json:"interned_used_bytes"`
	JITBytes            int64 `json:"jit_bytes"`
	JITUsedBytes        int64 `json:"jit_used_bytes"`
	JITScriptBytes      int64 `json:"jit_script_bytes"` // an estimate of what the JIT takes of UsedBytes

	Entries int64 `json:"entries"`
	Keys    int64 `json:"keys"`
	MaxKeys int64 `json:"max_keys"`

	Hits            int64 `json:"hits"` // since the last restart, as are the misses
	Misses          int64 `json:"misses"`
	BlacklistMisses int64 `json:"blacklist_misses"`

	CacheFull      int64 `json:"cache_full"` // restarts for lack of memory or keys
	OOMRestarts    int64 `json:"oom_restarts"`
	HashRestarts   int64 `json:"hash_restarts"`
	ManualRestarts int64 `json:"manual_restarts"`
	Full           bool  `json:"full"`
	RestartPending bool  `json:"restart_pending"`

	UptimeSeconds   int64 `json:"uptime_seconds"`
	CountingSeconds int64 `json:"counting_seconds"` // since the start or the last restart

	Scripts []Script `json:"scripts,omitempty"` // with Reader.Lists

	started Started
}

// Started is what a server's report leaves out: how PHP was started. A zero field is not known.
type Started struct {
	PHP           directives.Version
	MemoryBytes   int64
	InternedBytes int64
	JIT           layout.JIT
}

// Script is one cached file.
type Script struct {
	Path      string `json:"path"`
	Bytes     int64  `json:"bytes"`
	Hits      int64  `json:"hits"`
	LastUsed  int64  `json:"last_used,omitempty"` // Unix seconds
	Preloaded bool   `json:"preloaded,omitempty"`
}

// Figures converts PHP's report. PHP works out the used memory from the size that the pool claims, so the size that
// was really mapped is needed to put it right.
func (r OPcacheReport) Figures(started Started, now int64) *OPcache {
	memory, counts := r.Memory, r.Statistics
	if memory == nil {
		return nil
	}
	mapped, reported := started.MemoryBytes, memory.Used+memory.Free+memory.Wasted
	if mapped < memory.Free+memory.Wasted || mapped == 0 {
		mapped = reported
	}
	if r.JIT.Size == 0 { // another extension, or the system, may have turned it off
		started.JIT = layout.JIT{}
	}
	interned := wholeBuffer(r.Interned.Size, started.InternedBytes)
	cache := &OPcache{
		MemoryBytes: mapped, ReportedMemoryBytes: reported,
		UsedBytes: mapped - memory.Free - memory.Wasted, FreeBytes: memory.Free, WastedBytes: memory.Wasted,
		InternedBytes: interned, InternedUsedBytes: r.Interned.Used + interned - r.Interned.Size,
		JITBytes: r.JIT.Size, JITUsedBytes: r.JIT.Size - r.JIT.Free,
		Entries: counts.Scripts, Keys: counts.Keys, MaxKeys: counts.MaxKeys,
		Hits: counts.Hits, Misses: counts.Misses, BlacklistMisses: counts.BlacklistMisses,
		CacheFull:   counts.OOMRestarts + counts.HashRestarts,
		OOMRestarts: counts.OOMRestarts, HashRestarts: counts.HashRestarts, ManualRestarts: counts.ManualRestarts,
		Full: r.Full, RestartPending: r.RestartPending,
		UptimeSeconds: max(now-counts.Started, 0), CountingSeconds: max(now-max(counts.Started, counts.LastRestart), 0),
		started: started,
	}
	cache.JITScriptBytes = cache.estimateJIT()
	return cache
}

// wholeBuffer gives the size of the interned strings buffer with its index. PHP 7.4 reports the size and the use
// without the index and a few hundred bytes of header.
func wholeBuffer(reported, configured int64) int64 {
	const maxHeaderBytes = 4096
	if reported%megabyte == 0 {
		return reported
	}
	fits := func(buffer int64) bool {
		hidden := layout.InternedRoom(buffer) - reported
		return hidden >= 0 && hidden < maxHeaderBytes
	}
	if fits(configured) {
		return configured
	}
	// The index takes at most a quarter. Of two sizes with the same room, such as 7 and 8 MB, the larger is usual.
	for megabytes := min(reported/megabyte*4/3+2, 1<<15); megabytes*megabyte > reported; megabytes-- {
		if fits(megabytes * megabyte) {
			return megabytes * megabyte
		}
	}
	return reported
}

// HitRatio is the share of includes that were served from the cache, and 0 before the first.
func (o *OPcache) HitRatio() float64 { return share(o.Hits, o.Hits+o.Misses) }

func share(part, whole int64) float64 {
	if whole <= 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

func (s *Status) readOPcache(r *report) {
	const part = "opcache"
	switch {
	case !r.OPcacheLoaded:
		s.lacks(part, "the OPcache extension is not loaded: install it, and load it with zend_extension=opcache")
	case r.OPcache == nil:
		s.denied(part, r.disabled("opcache_"))
	case r.OPcache.Status.FileCacheOnly:
		s.lacks(part, "opcache.file_cache_only is on, so there is no shared memory and there are no counters")
	case r.OPcache.Status.Memory != nil:
		s.takeOPcache(r)
	case r.setting("opcache.restrict_api") != "" && s.started.Bool("opcache.enable"):
		s.denied(part, fmt.Sprintf("opcache.restrict_api keeps the probe from OPcache's figures: "+byHand, "below "+r.setting("opcache.restrict_api")))
	default:
		s.lacks(part, "OPcache is loaded but not running: set opcache.enable=1 in php.ini")
	}
}

// howStarted takes the JIT's mode from this pool or from php.ini, whichever takes more: the pools share one cache.
func (s *Status) howStarted(r *report) Started {
	if r.Settings == nil {
		return Started{PHP: s.Target.PHP, JIT: layout.Tracing()}
	}
	jit := layout.JITOf(s.started)
	if inPool := layout.JITOf(s.inPool); inPool.Share() > jit.Share() {
		jit.Mode = inPool.Mode
	}
	return Started{
		PHP:           s.Target.PHP,
		MemoryBytes:   s.started.Int("opcache.memory_consumption") * megabyte,
		InternedBytes: s.started.Int("opcache.interned_strings_buffer") * megabyte,
		JIT:           jit,
	}
}

func (s *Status) takeOPcache(r *report) {
	s.OPcache = r.OPcache.Status.Figures(s.howStarted(r), r.Time)
	s.OPcache.Scripts = r.OPcache.Scripts
	if !s.inPool.Bool("opcache.enable") {
		s.Notes = append(s.Notes, "This pool turns OPcache off. The figures are those of the other pools.")
	}
	if r.OPcache.ProbeCached {
		s.Notes = append(s.Notes, "The probe is in the cache, as one small script. To keep it out, leave opcache.file_update_protection "+
			"at its default and, if you placed the probe by hand, run `touch -d @0` on it.")
	}
}
