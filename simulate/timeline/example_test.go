package timeline_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// The model here is a cache that holds everything: only the first request is a miss.
func ExampleTimeline_Replay() {
	events := []workload.Event{{Time: 1000}, {Time: 1001}, {Time: 1002}}
	var requests int64
	apply := func(from, to int) { requests += int64(to - from) }
	sample := func() timeline.Sample { return timeline.Sample{Hits: requests - 1, Misses: 1} }

	var course timeline.Timeline
	if err := course.Replay(context.Background(), events, apply, sample); err != nil {
		log.Fatal(err)
	}
	last := course.Samples[len(course.Samples)-1]
	fmt.Println(last.Hits, "hits,", last.Misses, "miss")
	// Output: 2 hits, 1 miss
}
