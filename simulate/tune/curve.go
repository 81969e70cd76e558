package tune

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
)

// Point is the forecast at one size.
type Point struct {
	MemoryBytes int64   `json:"memory_bytes"`
	Misses      int64   `json:"misses"` // of scripts and user entries
	HitRatio    float64 `json:"hit_ratio"`
	CacheFull   int64   `json:"cache_full"`
	Healthy     bool    `json:"healthy"`
}

// Curve gives the misses of the workload's first cache at sizes round its need. Sizes that stop PHP are left out.
func Curve(ctx context.Context, s *simulate.Simulator, candidate simulate.Candidate) ([]Point, error) {
	t := &tuner{ctx: ctx, simulator: s, current: candidate, Options: Options{Headroom: DefaultHeadroom}}
	c := t.cacheOf(s.Engines(candidate.Values.Target())[0])
	points := c.curve(candidate.Values, c.leastHealthySize(candidate.Values))
	return points, t.err
}

func (c cache) curve(v directives.Values, least int64) []Point {
	if least == 0 {
		least = c.size(v)
	}
	sizes := []int64{least, c.size(v)}
	for _, eighths := range []int64{3, 4, 5, 6, 7, 12} {
		sizes = append(sizes, max(roundUp(least*eighths/8), c.LeastMegabytes))
	}
	slices.Sort(sizes)
	sizes = slices.Compact(sizes)

	results := make([]simulate.Result, len(sizes))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, size := range sizes {
		candidate := c.candidate(c.sized(v, size))
		group.Go(func() (err error) {
			results[i], err = c.simulator.Try(c.ctx, candidate, c.Engine)
			return err
		})
	}
	c.fail(group.Wait())

	points := []Point{}
	for _, r := range results {
		if r.UserCounters != nil {
			r.Misses += r.UserMisses
		}
		if r.MemoryBytes > 0 {
			points = append(points, Point{r.MemoryBytes, r.Misses, hitRatio(r), r.FullEvents, r.Healthy})
		}
	}
	return points
}
