package forecast

import (
	"context"
	"sync/atomic"

	"github.com/apctune/apctune/simulate/timeline"
)

// TuningReplays is about how often a search goes through the workload.
const TuningReplays = 30

// Track reports the progress of the replays under the context that it returns, against the number expected. Ranges
// and searches can take more, so done reaches total only when finish is called. progress may be nil.
func (s *Session) Track(ctx context.Context, replays int, progress func(done, total int64)) (_ context.Context, finish func()) {
	if progress == nil || s.Simulator == nil {
		return ctx, func() {}
	}
	w := s.Workload()
	if w.High != nil {
		replays *= 3
	}
	total := int64(replays) * int64(len(w.Events))
	var done atomic.Int64
	ctx = timeline.WithProgress(ctx, func(events int) { progress(min(done.Add(int64(events)), total-1), total) })
	return ctx, func() { progress(total, total) }
}
