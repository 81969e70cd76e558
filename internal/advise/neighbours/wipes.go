package neighbours

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// userCacheWipes gives the times at which the workload empties the user cache, or the APC or APCu model finds it full.
// It reports whether there was anything for that model to replay.
func userCacheWipes(ctx context.Context, w *workload.Workload, values directives.Values) (times []uint32, modelled bool, err error) {
	for _, event := range w.Events {
		if event.Kind == workload.Restart || event.Kind == workload.Reset && w.Header.Engine == workload.APCu {
			times = append(times, event.Time)
		}
	}
	engine := simulate.UserCache(values.Target())
	if len(w.Ops) == 0 && !simulate.TraitsOf(engine).HoldsScripts {
		return times, false, nil
	}
	simulator, err := simulate.New(w)
	if err != nil {
		return nil, false, err
	}
	result, err := simulator.Try(ctx, simulate.Candidate{Values: values}, engine)
	if result.Refusal != "" {
		return nil, false, fmt.Errorf("the user cache cannot hold a buffer: %s", result.Refusal)
	}
	for _, mark := range result.Timeline.Marks {
		if mark.Kind == timeline.UserWipe {
			times = append(times, mark.Time)
		}
	}
	slices.Sort(times)
	return times, true, err
}

// withPeriodic adds an event every period, counted from the log's first entry, to a sorted list of times.
func withPeriodic(times []uint32, log workload.Log, period time.Duration) []uint32 {
	step := int64(period / time.Second)
	for at := int64(log.First) + step; step > 0 && at <= int64(log.Last); at += step {
		times = append(times, uint32(at))
	}
	slices.Sort(times)
	return times
}

// idleTTL is the time after which the user cache may evict an entry that has no ttl of its own.
func idleTTL(values directives.Values) (name string, seconds int64) {
	name = "apc.ttl"
	if values.Has("apc.user_ttl") {
		name = "apc.user_ttl"
	}
	return name, values.Int(name)
}
