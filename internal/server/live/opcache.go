package live

import "fmt"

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
}

// Script is one cached file.
type Script struct {
	Path      string `json:"path"`
	Bytes     int64  `json:"bytes"`
	Hits      int64  `json:"hits"`
	Preloaded bool   `json:"preloaded,omitempty"`
}

// Figures converts PHP's report. PHP works out the used memory from the size that the pool claims, so the size that
// was really mapped is needed to put it right. Zero stands for "as PHP says".
func (r OPcacheReport) Figures(mapped, now int64) *OPcache {
	memory, counts := r.Memory, r.Statistics
	if memory == nil {
		return nil
	}
	reported := memory.Used + memory.Free + memory.Wasted
	if mapped < memory.Free+memory.Wasted || mapped == 0 {
		mapped = reported
	}
	return &OPcache{
		MemoryBytes: mapped, ReportedMemoryBytes: reported,
		UsedBytes: mapped - memory.Free - memory.Wasted, FreeBytes: memory.Free, WastedBytes: memory.Wasted,
		InternedBytes: r.Interned.Size, InternedUsedBytes: r.Interned.Used,
		JITBytes: r.JIT.Size, JITUsedBytes: r.JIT.Size - r.JIT.Free,
		Entries: counts.Scripts, Keys: counts.Keys, MaxKeys: counts.MaxKeys,
		Hits: counts.Hits, Misses: counts.Misses, BlacklistMisses: counts.BlacklistMisses,
		CacheFull:   counts.OOMRestarts + counts.HashRestarts,
		OOMRestarts: counts.OOMRestarts, HashRestarts: counts.HashRestarts, ManualRestarts: counts.ManualRestarts,
		Full: r.Full, RestartPending: r.RestartPending,
		UptimeSeconds: max(now-counts.Started, 0), CountingSeconds: max(now-max(counts.Started, counts.LastRestart), 0),
	}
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

func (s *Status) takeOPcache(r *report) {
	mapped := s.started.Int("opcache.memory_consumption") * megabyte
	if r.Settings == nil {
		mapped = 0
	}
	s.OPcache = r.OPcache.Status.Figures(mapped, r.Time)
	s.OPcache.Scripts = r.OPcache.Scripts
	if !s.inPool.Bool("opcache.enable") {
		s.Notes = append(s.Notes, "This pool turns OPcache off. The figures are those of the other pools.")
	}
	if r.OPcache.ProbeCached {
		s.Notes = append(s.Notes, "The probe is in the cache, as one small script. To keep it out, leave opcache.file_update_protection "+
			"at its default and, if you placed the probe by hand, run `touch -d @0` on it.")
	}
}
