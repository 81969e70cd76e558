package workbench

import (
	"math"
	"time"

	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/timeline"
)

// Course is a cache over time, in even steps.
type Course struct {
	Span        time.Duration
	MemoryBytes int64
	Used        []float64 // as a share of the memory
	HitRatio    []float64 // within each step; NaN where nothing was asked for
	Marks       []Mark
}

// Mark is an event, at a share of the span.
type Mark struct {
	At   float64
	Kind timeline.MarkKind
}

func courseOf(r simulate.Result) Course {
	samples := r.Timeline.Samples
	if len(samples) < 2 || r.MemoryBytes == 0 {
		return Course{}
	}
	// The first sample is taken one step after the start.
	span := float64(samples[len(samples)-1].Time-samples[0].Time) * float64(len(samples)) / float64(len(samples)-1)
	start := float64(samples[len(samples)-1].Time) - span
	c := Course{Span: time.Duration(span) * time.Second, MemoryBytes: r.MemoryBytes}
	var before timeline.Sample
	for _, sample := range samples {
		c.add(sample.UsedBytes, sample.Hits-before.Hits, sample.Misses-before.Misses)
		before = sample
	}
	for _, mark := range r.Timeline.Marks {
		c.Marks = append(c.Marks, Mark{min(max((float64(mark.Time)-start)/max(span, 1), 0), 1), mark.Kind})
	}
	return c
}

// add appends a step. Negative counts mean that the counters were zeroed within it.
func (c *Course) add(used, hits, misses int64) {
	ratio := math.NaN()
	if hits >= 0 && misses >= 0 && hits+misses > 0 {
		ratio = float64(hits) / float64(hits+misses)
	}
	c.Used, c.HitRatio = append(c.Used, float64(used)/float64(max(c.MemoryBytes, 1))), append(c.HitRatio, ratio)
}
