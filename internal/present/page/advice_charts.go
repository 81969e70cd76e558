package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/tune"
)

// adviceCharts draws the misses against the size, and the current settings beside the recommended ones over time.
// It gives nothing where no workload was replayed.
func adviceCharts(r verdict.Result) (blocks []render.Block) {
	for _, need := range r.Needs {
		blocks = append(blocks, missCurve(need, r))
	}
	runs := []replayRun{{"current", r.Current.Counters}}
	if len(r.Changes)+len(r.Cures) > 0 {
		runs = append(runs, replayRun{"recommended", r.Recommended.Counters})
	}
	return append(blocks, timelines(runs)...)
}

func missCurve(need tune.Need, r verdict.Result) render.Curve {
	curve := render.Curve{Title: fmt.Sprintf("%s needs %s for this workload. Misses by %s:",
		verdict.CacheName(need.Engine), withRange(words.Bytes, need.Bytes, need.Range), need.Setting)}
	if len(need.Curve) == 0 || need.Bytes == 0 {
		return curve
	}
	for _, point := range need.Curve {
		curve.Points = append(curve.Points, render.CurvePoint{Bytes: point.MemoryBytes, Misses: point.Misses, Healthy: point.Healthy})
	}
	// These two come from their own replays, since their other settings may differ from those of the curve.
	for _, marked := range []replayRun{{"recommended", r.Recommended.Counters}, {"current", r.Current.Counters}} {
		point := render.CurvePoint{Bytes: marked.MemoryBytes, Misses: marked.Misses, Healthy: marked.Healthy, Label: marked.name}
		switch user := marked.User(); {
		case marked.Engine != need.Engine:
			point.Bytes, point.Misses = user.UserMemoryBytes, user.UserMisses
			point.Healthy = user.UserCacheFull+user.UserStoreFailures == 0
		case user.UserMemoryBytes == 0:
			point.Misses += user.UserMisses // APC holds both kinds in one segment
		}
		if point.Bytes > 0 {
			curve.Points = slices.DeleteFunc(curve.Points, func(other render.CurvePoint) bool { return other.Bytes == point.Bytes })
			curve.Points = append(curve.Points, point)
		}
	}
	slices.SortFunc(curve.Points, func(a, b render.CurvePoint) int { return cmp.Compare(a.Bytes, b.Bytes) })
	return curve
}

// replayRun is one line of a chart.
type replayRun struct {
	name string
	simulate.Result
}

func timelines(runs []replayRun) []render.Block {
	memory := render.Timeline{Title: "Memory used", Unit: render.UnitBytes}
	hits := render.Timeline{Title: "Hit ratio", Unit: render.UnitRatio}
	for _, run := range runs {
		samples := run.Timeline.Samples
		if len(samples) < 2 || samples[len(samples)-1].Time == samples[0].Time {
			continue
		}
		start, end := int64(samples[0].Time), int64(samples[len(samples)-1].Time)
		memory.Start, memory.Step = start, max((end-start+int64(len(samples))-2)/int64(len(samples)-1), 1)
		used, ratios := resample(samples, memory.Start, memory.Step)
		memory.Series = append(memory.Series, render.Series{Name: run.name, Values: used})
		hits.Series = append(hits.Series, render.Series{Name: run.name, Values: ratios})
		memory.Marks = addMarks(memory.Marks, run, len(runs) > 1)
	}
	hits.Start, hits.Step, hits.Marks = memory.Start, memory.Step, memory.Marks
	return []render.Block{memory, hits}
}

// resample gives a value for each whole step. A step without a request has no hit ratio.
func resample(samples []timeline.Sample, start, step int64) (used, ratios []float64) {
	var before timeline.Sample
	for at, next := start, 0; next < len(samples); at += step {
		now := before
		for ; next < len(samples) && int64(samples[next].Time) <= at; next++ {
			now = samples[next]
		}
		ratio := math.NaN()
		if includes := now.Hits + now.Misses - before.Hits - before.Misses; includes > 0 {
			ratio = float64(now.Hits-before.Hits) / float64(includes)
		}
		used, ratios, before = append(used, float64(now.UsedBytes)), append(ratios, ratio), now
	}
	return used, ratios
}

func addMarks(marks []render.Mark, run replayRun, named bool) []render.Mark {
	const mostMarks = 200 // a cache that thrashes has thousands
	labels := map[timeline.MarkKind]string{timeline.Deploy: "deploy", timeline.Restart: "restart", timeline.Wipe: "wipe", timeline.UserWipe: "wipe"}
	all := run.Timeline.Marks
	for i := 0; i < len(all); i += len(all)/mostMarks + 1 {
		mark := render.Mark{Time: int64(all[i].Time), Label: labels[all[i].Kind]}
		if mark.Label == "" {
			continue
		}
		if named && all[i].Kind != timeline.Deploy {
			mark.Label += " (" + run.name + ")"
		}
		if !slices.Contains(marks, mark) {
			marks = append(marks, mark)
		}
	}
	return marks
}
