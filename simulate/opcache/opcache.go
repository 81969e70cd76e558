// Package opcache models Zend OPcache as one worker of PHP 8.2 on x86-64 sees it.
//
// OPcache never evicts. When it is full it restarts if enough memory is wasted, and otherwise stays full, so a run
// with no restart can still miss most of the time.
package opcache

import (
	"context"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// Config is the settings that change OPcache's counters. Sizes are bytes, times seconds.
type Config struct {
	Disabled             bool
	Memory               int64
	InternedBuffer       int64
	MaxFiles             int64
	MaxWastedPercent     int64
	MaxFileSize          int64
	ValidateTimestamps   bool
	RevalidateFreq       int64
	RevalidatePath       bool
	FileUpdateProtection int64
	InheritanceCache     bool // PHP 8.1 and later
	JIT                  bool // a JIT buffer is mapped
	FileCache            bool
	FileCacheOnly        bool
	ProcessPerRequest    bool     // plain CGI: shared memory does not outlive a request
	Blacklist            []string // the entries of the blacklist files, as absolute paths

	PHP           directives.Version // Debian's 8.2 if zero
	JITMode       int64              // the four digits of opcache.jit, or 0 if the JIT compiles nothing
	JITRootTraces int64              // 1024 if zero
}

// Counters are OPcache's own figures, beside those that every engine has.
type Counters struct {
	Compiles           int64 `json:"compiles"`
	BlacklistMisses    int64 `json:"blacklist_misses"`
	FileCacheHits      int64 `json:"file_cache_hits"`
	OOMRestarts        int64 `json:"oom_restarts"`
	HashRestarts       int64 `json:"hash_restarts"`
	ManualRestarts     int64 `json:"manual_restarts"`
	FullAtEnd          bool  `json:"full_at_end"`
	RestartPending     bool  `json:"restart_pending_at_end"`
	RequestsEndingFull int64 `json:"requests_ending_full"`
	SecondsFull        int64 `json:"seconds_full"`
	OutOfKeys          bool  `json:"out_of_keys"`
	Keys               int   `json:"keys"`
	PeakKeys           int   `json:"peak_keys"`
	MaxKeys            int   `json:"max_keys"`
	WastedBytes        int64 `json:"wasted_bytes"`
	InternedUsedBytes  int64 `json:"interned_used_bytes"`
	InternedFreeBytes  int64 `json:"interned_free_bytes"`
	PeakInternedBytes  int64 `json:"peak_interned_bytes"` // strings alone, without their index
	InternedOverflowed bool  `json:"interned_overflowed"`

	// JITScriptBytes is what the JIT takes of the used memory: its tables, and counters beside each script.
	JITScriptBytes int64 `json:"jit_script_bytes"`

	// MissCPUSeconds is an estimate from compile times measured on one machine.
	MissCPUSeconds float64 `json:"miss_cpu_seconds"`
}

// Result holds counters summed over restarts, and the state after the last request.
type Result struct {
	Counters
	Hits         int64
	Misses       int64 // as opcache_get_status reports them: blacklisted files count only while the cache is full
	FailedStores int64 // includes whose script was turned away for lack of memory or keys

	Entries              int
	UsedBytes, FreeBytes int64
	PeakBytes            int64 // used and wasted
	TableBytes           int64

	Timeline timeline.Timeline
}

// Model is a workload prepared for any number of runs, which may be concurrent.
type Model struct {
	workload  *workload.Workload
	files     []file
	routes    []route
	groups    []group
	folders   int
	routeSets [][]uint32 // by file.routeSet: the routes that include those files

	seconds   func() []second
	histories histories
}

// Run replays the workload. It fails for settings with which PHP would not start.
func (m *Model) Run(ctx context.Context, config Config) (Result, error) {
	return m.run(ctx, config, true)
}

func (m *Model) run(ctx context.Context, config Config, fast bool) (Result, error) {
	c, err := newCache(m, config)
	if err != nil {
		return Result{}, err
	}
	apply := c.applyPlain
	if fast {
		apply = newFastPath(c).apply
	}
	sample := func() timeline.Sample {
		return timeline.Sample{UsedBytes: c.Memory - c.free, Hits: c.total.hits, Misses: c.total.compiles}
	}
	if err := c.result.Timeline.Replay(ctx, m.workload.Events, apply, sample); err != nil {
		return Result{}, err
	}
	return c.finish(), nil
}
