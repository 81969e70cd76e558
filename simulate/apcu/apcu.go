// Package apcu models APCu 5.1.15 to 5.1.28 to the byte, as one process on x86-64 sees it.
package apcu

import (
	"context"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// Config is the settings that change APCu's counters.
type Config struct {
	Version     directives.Version
	Size        int64 // apc.shm_size in bytes
	EntriesHint int64
	TTL         int64
	Smart       int64
}

// Result holds counters over the whole workload, which a wipe does not zero, and the state at its end.
type Result struct {
	Hits, Misses         int64
	Stores, FailedStores int64
	Wipes                int64 // apc.php's "Cache full count"
	Cleanups             int64
	Defragmentations     int64

	Entries, PeakEntries int
	Slots                int
	UsedBytes, FreeBytes int64
	PeakBytes            int64
	EntryBytes           int64
	FreeBlocks           int
	LargestFreeBlock     int64

	Timeline timeline.Timeline
}

// Run replays the user-cache events of a workload. It fails for settings with which PHP would not start.
func Run(ctx context.Context, w *workload.Workload, config Config) (Result, error) {
	return Prepare(w).Run(ctx, config)
}

// run replays the workload, or with untilFault only until the cache wipes itself or fails a store.
func (c *cache) run(ctx context.Context, untilFault bool) (Result, error) {
	events := c.workload.Events
	apply := func(from, to int) {
		switch {
		case untilFault && !c.healthy():
		case c.timeless != nil:
			c.applyTimeless(events[from:to], c.model.accesses[from:to])
		case c.shortcuts != nil && c.model.accesses != nil:
			c.applyIdle(events[from:to], c.model.accesses[from:to])
		default:
			for _, event := range events[from:to] {
				c.apply(event)
			}
		}
	}
	sample := func() timeline.Sample { return timeline.Sample{UsedBytes: c.used(), Hits: c.Hits, Misses: c.Misses} }
	if err := c.Timeline.Replay(ctx, events, apply, sample); err != nil {
		return Result{}, err
	}
	c.Slots = int(c.table.Slots())
	c.UsedBytes, c.FreeBytes, c.PeakBytes = c.used(), c.available(), c.segment.PeakBytes()
	c.FreeBlocks, c.LargestFreeBlock = c.segment.FreeList()
	return c.Result, nil
}

func (r *Result) healthy() bool { return r.Wipes == 0 && r.FailedStores == 0 }
