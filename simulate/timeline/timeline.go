// Package timeline feeds a workload's events to a cache model and keeps the course of the run.
package timeline

import (
	"context"
	"runtime"
	"sort"

	"github.com/apctune/apctune/simulate/workload"
)

// Timeline is the course of one run.
type Timeline struct {
	Samples []Sample // evenly spaced in time
	Marks   []Mark
}

// Sample is a cache's state at one time. Hits and Misses count from the start of the run.
type Sample struct {
	Time         uint32
	UsedBytes    int64 // wasted memory included
	Hits, Misses int64
}

// MarkKind is what happened at a Mark.
type MarkKind string

// The events that explain a step in a timeline.
const (
	Wipe     MarkKind = "wipe"      // APC ran full and dropped every script
	UserWipe MarkKind = "user-wipe" // the user cache ran full and dropped every entry
	Restart  MarkKind = "restart"   // OPcache ran full and restarted
	Reset    MarkKind = "reset"     // cleared on purpose, or PHP was started anew
	Deploy   MarkKind = "deploy"
)

// Mark is an event worth showing.
type Mark struct {
	Time uint32
	Kind MarkKind
}

// Mark notes an event, once for each second.
func (t *Timeline) Mark(time uint32, kind MarkKind) {
	for i := len(t.Marks) - 1; i >= 0 && t.Marks[i].Time == time; i-- {
		if t.Marks[i].Kind == kind {
			return
		}
	}
	t.Marks = append(t.Marks, Mark{time, kind})
}

const (
	sampleCount = 160  // one for each column of a wide terminal
	batchSize   = 1024 // events between two looks at the context
)

type progressKey struct{}

// WithProgress makes every replay under the context report the events that it gets through, from any goroutine.
func WithProgress(ctx context.Context, replayed func(events int)) context.Context {
	return context.WithValue(ctx, progressKey{}, replayed)
}

// Replay calls apply for consecutive ranges of the events, and sample at even steps of time between them.
func (t *Timeline) Replay(ctx context.Context, events []workload.Event, apply func(from, to int), sample func() Sample) error {
	if len(events) == 0 {
		return nil
	}
	start, span := uint64(events[0].Time), uint64(events[len(events)-1].Time-events[0].Time)
	replayed, _ := ctx.Value(progressKey{}).(func(int))
	done := 0
	for step := range uint64(sampleCount) {
		until := uint32(start + span*(step+1)/sampleCount)
		for end := sort.Search(len(events), func(i int) bool { return events[i].Time > until }); done < end; {
			if err := ctx.Err(); err != nil {
				return err
			}
			runtime.Gosched() // with every core replaying, a dashboard's key press would wait for a time slice to end
			next := min(done+batchSize, end)
			apply(done, next)
			if replayed != nil {
				replayed(next - done)
			}
			done = next
		}
		state := sample()
		state.Time = until
		t.Samples = append(t.Samples, state)
	}
	return nil
}
