// Package apc models legacy APC 3.1 as one worker on x86-64 sees it: scripts and user entries in one segment.
package apc

import (
	"context"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// Config is the settings that change APC's counters. Sizes are bytes, times seconds.
type Config struct {
	Version              directives.Version
	Size                 int64
	StringsBuffer        int64 // 0 before PHP 5.4
	FilesHint, UserHint  int64
	TTL, UserTTL         int64
	Stat                 bool
	MaxFileSize          int64
	FileUpdateProtection int64
	Filters              string
	CacheByDefault       bool

	// MostStores, unless it is 0, ends the replay of a cache that has run full once it has tried to store that many
	// scripts. Each store is many allocations, so a thrashing cache is slow to replay.
	MostStores int64

	// Seed picks one guess at what a trace does not show: the blocks that make up each script. 0 is the even split.
	Seed uint64
}

// Cache is the counters of the file cache or of the user cache.
type Cache struct {
	Hits, Misses int64
	Expunges     int64 // apc.php's "Cache full count"
	Inserts      int64
	FailedStores int64
	Entries      int
	PeakEntries  int
	Slots        int
	Bytes        int64
}

// Result is the state after the last event.
type Result struct {
	Files, User Cache

	// Cleared holds the file cache's Hits, Misses and Expunges that apc_clear_cache() zeroed.
	Cleared Cache

	Replayed int // events; fewer than the workload has if MostStores ended the run

	PoolWarnings         int64 // "Unable to allocate memory for pool."
	PassedOver           int64 // includes that a filter, the size limit or a fresh mtime kept from the cache
	DeletedEntries       int
	UsedBytes, FreeBytes int64
	PeakBytes            int64
	FreeBlocks           int
	LargestFreeBlock     int64
	RanShort             bool // an allocation failed, so the layout of memory had a say in the counters

	Timeline timeline.Timeline
}

// Run replays a workload. It fails for settings with which PHP would not start or would crash at once.
func Run(ctx context.Context, w *workload.Workload, config Config) (Result, error) {
	e, err := newEngine(w, config)
	if err != nil {
		return Result{}, err
	}
	e.fast = newFastPath(e)
	return e.run(ctx)
}

func (e *engine) run(ctx context.Context) (Result, error) {
	apply := func(from, to int) {
		for _, event := range e.workload.Events[from:to] {
			if e.overBudget() {
				return
			}
			e.apply(event)
			e.Replayed++
		}
	}
	sample := func() timeline.Sample {
		hits, misses := e.files.Hits+e.Cleared.Hits, e.files.Misses+e.Cleared.Misses
		if len(e.routes) == 0 {
			hits, misses = e.user.Hits, e.user.Misses
		}
		return timeline.Sample{UsedBytes: e.used(), Hits: hits, Misses: misses}
	}
	if err := e.Timeline.Replay(ctx, e.workload.Events, apply, sample); err != nil {
		return Result{}, err
	}
	e.Files, e.User, e.DeletedEntries = e.files.counters(), e.user.counters(), len(e.deleted)
	e.UsedBytes, e.FreeBytes, e.PeakBytes = e.used(), e.available(), e.segment.PeakBytes()
	e.FreeBlocks, e.LargestFreeBlock = e.segment.FreeList()
	return e.Result, nil
}

func (e *engine) overBudget() bool {
	return e.MostStores > 0 && e.files.Inserts+e.files.FailedStores >= e.MostStores &&
		e.files.Expunges+e.files.FailedStores+e.user.Expunges+e.user.FailedStores > 0
}
