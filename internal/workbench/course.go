package workbench

import (
	"math"

	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/timeline"
)

// Course is a cache over time, in even steps.
type Course struct {
	From, To    int64 // Unix seconds
	MemoryBytes int64
	Steps       []Activity
	Marks       []timeline.Mark
}

// Activity is one step of a Course.
type Activity struct {
	UsedBytes    int64 // at its end; 0 if there is no figure
	Hits, Misses int64 // within it
}

func courseOf(r simulate.Result) Course {
	samples := r.Timeline.Samples
	if len(samples) < 2 || r.MemoryBytes == 0 {
		return Course{}
	}
	first, last := int64(samples[0].Time), int64(samples[len(samples)-1].Time)
	// The first sample is taken one step after the start.
	c := Course{From: first - (last-first)/int64(len(samples)-1), To: last, MemoryBytes: r.MemoryBytes, Marks: r.Timeline.Marks}
	var before timeline.Sample
	for _, sample := range samples {
		c.Steps = append(c.Steps, Activity{sample.UsedBytes, sample.Hits - before.Hits, sample.Misses - before.Misses})
		before = sample
	}
	return c
}

// Columns stretches or squeezes the course into n shares of the memory and n hit ratios. A column has the most memory of
// its period and the hit ratio of all of it. NaN stands where there is no figure, or no request.
func (c Course) Columns(n int) (used, hitRatio []float64) {
	for column := range n {
		from := column * len(c.Steps) / n
		to := min(max((column+1)*len(c.Steps)/n, from+1), len(c.Steps))
		var sum Activity
		for _, step := range c.Steps[from:to] {
			sum = Activity{max(sum.UsedBytes, step.UsedBytes), sum.Hits + step.Hits, sum.Misses + step.Misses}
		}
		share, ratio := math.NaN(), math.NaN()
		if sum.UsedBytes > 0 {
			share = float64(sum.UsedBytes) / float64(max(c.MemoryBytes, 1))
		}
		if sum.Hits+sum.Misses > 0 {
			ratio = float64(sum.Hits) / float64(sum.Hits+sum.Misses)
		}
		used, hitRatio = append(used, share), append(hitRatio, ratio)
	}
	return used, hitRatio
}
