package verdict

import (
	"context"
	"slices"

	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// replay tries the chosen sizes on the workload, tunes the other settings, and forecasts before and after.
func (j *judge) replay(ctx context.Context) error {
	if j.Simulator == nil || j.readingIsEnough() {
		j.concludeFromReading()
		return nil
	}
	r := &j.result
	before, err := j.Simulator.Run(ctx, j.current)
	if err != nil {
		return err
	}
	r.Current = OfForecast(j.Simulator.Workload(), j.current, before)
	after, err := j.tuneRest(ctx)
	if err != nil {
		return err
	}
	r.Recommended = OfForecast(j.cured.Workload(), j.advised(), after)
	// More memory lays APC's entries out differently, and can do worse than less.
	if r.Recommended.State.Rank() > r.Current.State.Rank() && j.MaxMemory == 0 && (j.observed == nil || !j.observed.state.Failing()) {
		j.values, r.Recommended = j.current.Values, r.Current
		j.remark("The other settings that were tried did worse than yours in the replay, so none is advised.")
	}
	r.Cost = costOfForecast(j.Simulator.Workload(), before, after)
	if j.Reading != nil {
		r.Cost = costOfReading(j.Reading)
	}
	for _, d := range j.demands {
		j.noteNeed(d)
	}
	return nil
}

// tuneRest gives the forecast for the advice. The search raises a size that fails in the replay, and makes the best of
// one that a cap keeps too small.
func (j *judge) tuneRest(ctx context.Context) (simulate.Result, error) {
	options := tune.Options{MaxMemory: j.capOfWorkload(), SkipCurves: !j.Curves}
	options.Only = slices.DeleteFunc(tune.Settings(j.cured, j.target()), func(name string) bool {
		isBudgeted := j.result.Capped && j.MaxMemory == 0 && slices.Contains(sizeSettings, name) && name != realpathSize
		return !j.mayChange(name) || isBudgeted
	})
	if len(options.Only) == 0 {
		return j.cured.Run(ctx, j.advised())
	}
	advice, err := tune.Run(ctx, j.cured, j.advised(), options)
	if err != nil {
		return simulate.Result{}, err
	}
	j.adopt(advice.Changes)
	j.result.Needs = advice.Needs
	j.result.Remarks = append(j.result.Remarks, advice.Remarks...)
	return advice.Recommended, nil
}

// noteNeed adds the need of a cache that was not replayed, and widens that of one which did not show all its code.
func (j *judge) noteNeed(d demand) {
	needs := j.result.Needs
	bytes := j.neededMegabytes(d) * megabyte
	at := slices.IndexFunc(needs, func(need tune.Need) bool { return need.Engine == d.engine })
	if at >= 0 {
		if j.Reading != nil || exhaustedIn(j.Simulator.Workload()).UncachedBytes > 0 {
			needs[at].Range[1] = max(needs[at].Range[1], bytes)
		}
		return
	}
	need := tune.Need{Engine: d.engine, Setting: d.traits().Size, Bytes: bytes, Range: [2]int64{bytes, bytes}, Curve: []tune.Point{}}
	if d.engine == workload.OPcache && d.guessed && j.Reading != nil && j.Reading.OPcache != nil {
		need.Range[0] = min(j.Reading.OPcache.UsedBytes, bytes)
	}
	j.result.Needs = append(needs, need)
}

// concludeFromReading takes the current counters from the server. For the advice it knows only the memory.
func (j *judge) concludeFromReading() {
	r := &j.result
	r.Current = Outlook{Candidate: j.current, State: j.observed.state, Counters: countersOf(j.Reading)}
	r.Cost = costOfReading(j.Reading)
	after := simulate.Result{Engine: workload.OPcache, Healthy: true, Memory: []simulate.Share{}, Notes: []string{}}
	state := Healthy
	for _, d := range j.demands {
		j.noteNeed(d)
		size, needed := megabytesOf(j.values, d.traits())*megabyte, j.startBytes(d)+d.memory.least
		if d.engine == workload.OPcache {
			after.MemoryBytes, after.UsedBytes, after.FreeBytes = size, min(needed, size), max(size-needed, 0)
			after.PeakBytes, after.UsedBytesRange = after.UsedBytes, [2]int64{after.UsedBytes, after.UsedBytes}
		}
		if size < needed || size < 2*d.memory.ranOutAt {
			state = Unknown
		}
	}
	if j.ranOutOfWhatStays() || len(j.demands) == 0 {
		state = j.observed.state
	}
	after.Healthy = state == Healthy
	r.Recommended = Outlook{Candidate: j.advised(), State: state, Counters: after}
}

// ranOutOfWhatStays reports whether the advice leaves a limit where the server was seen to run out of it.
func (j *judge) ranOutOfWhatStays() bool {
	return slices.ContainsFunc(j.demands, func(d demand) bool {
		size := megabytesOf(j.values, d.traits()) * megabyte
		return size <= d.memory.ranOutAt || d.keys.ranOutAt >= j.values.Int(maxFiles) && d.keys.ranOutAt > 0 ||
			d.strings.ranOutAt >= j.values.Int(internedBuffer)*megabyte && d.strings.ranOutAt > 0
	})
}
