package verdict

import (
	"context"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// measureWorkload finds the demands of the workload, if there is one.
func (j *judge) measureWorkload(ctx context.Context) error {
	j.cured = j.Simulator
	if j.Simulator == nil || j.target().SAPI == directives.CGI || j.readingIsEnough() {
		return nil
	}
	if j.Reading == nil || j.observed.state != Healthy {
		j.result.LowerBounds = append(j.result.LowerBounds, j.Simulator.Workload().LowerBounds...)
	}
	if err := j.cureDeploys(ctx); err != nil {
		return err
	}
	for _, engine := range j.Simulator.Engines(j.target()) {
		measure := j.measureSegment
		if engine == workload.OPcache {
			measure = j.measureOPcache
		}
		if err := measure(ctx, engine); err != nil {
			return err
		}
	}
	return nil
}

// ampleMemory is more than any workload fills, in MB. The models reserve nothing, so it costs nothing.
const ampleMemory = 64 << 10

// held replays the scripts with nothing in their way. A strings buffer that may not change stays, since scripts grow
// when it is full. peak includes the waste, and is 0 if the cache is off.
func (j *judge) held(ctx context.Context, s *simulate.Simulator) (held contents, peak, keyBytes int64, err error) {
	const ampleStrings, ampleKeys = 4095, 1_000_000
	values := with(with(j.values, opcacheMemory, ampleMemory), maxFiles, ampleKeys)
	if j.mayChange(internedBuffer) {
		values = with(values, internedBuffer, ampleStrings)
	}
	if j.mayChange(opcacheEnable) {
		values = with(values, opcacheEnable, 1)
	}
	r, err := s.Try(ctx, simulate.Candidate{Values: values, Blacklist: j.current.Blacklist}, workload.OPcache)
	if err != nil || r.MemoryBytes == 0 {
		return held, 0, 0, err
	}
	counters := r.OPcache()
	for _, share := range r.Memory {
		if share.Use == "key table" {
			keyBytes = share.Bytes / int64(counters.MaxKeys)
		}
	}
	peak = r.PeakBytes - demand{engine: workload.OPcache, keyBytes: keyBytes}.startBytes(values)
	held = contents{code: peak - counters.WastedBytes, strings: counters.PeakInternedBytes, keys: int64(counters.PeakKeys)}
	return held, peak, keyBytes, nil
}

func (j *judge) measureOPcache(ctx context.Context, _ workload.Engine) error {
	w := j.cured.Workload()
	held, peak, keyBytes, err := j.held(ctx, j.cured)
	if err != nil || peak == 0 {
		return err
	}
	if share := j.liveShare(); j.Reading == nil && !j.replaysDeploys() && share < 1 && j.Headroom == nil {
		// A saved reading lists its old releases as code. They need no second copy.
		held.code = int64(share * float64(held.code))
	}
	d := opcacheDemand(held, exhaustedIn(w), j.roomFor(w.Sizes))
	d.keyBytes, d.guessed = keyBytes, d.guessed || w.Sizes != workload.Measured
	d.memory = d.memory.larger(amountOf(peak, margin))
	// The range of a profile spans all applications of its kind, so its top says nothing about this one.
	if w.High != nil && w.Sizes == workload.Estimated && j.Headroom == nil {
		high, err := simulate.New(w.High)
		if err != nil {
			return err
		}
		top, topPeak, _, err := j.held(ctx, high)
		if err != nil {
			return err
		}
		d.memory.wanted = max(d.memory.wanted, plus(topPeak, margin))
		d.strings.wanted = max(d.strings.wanted, top.strings)
		d.keys.wanted = max(d.keys.wanted, plus(top.keys, margin))
	}
	j.addDemand(d)
	return nil
}

// measureSegment searches for the need of any engine but OPcache. Their allocators make it more than the sum of the entries.
// The search also finds the hints and the idle limits, which change that need.
func (j *judge) measureSegment(ctx context.Context, engine workload.Engine) error {
	cache := simulate.TraitsOf(engine)
	only := slices.DeleteFunc(cache.Tunable, func(name string) bool { return name == realpathSize || !j.mayChange(name) })
	if len(only) == 0 {
		return nil
	}
	advice, err := tune.Run(ctx, j.cured, j.advised(), tune.Options{Only: only, SkipCurves: true})
	if err != nil {
		return err
	}
	j.adopt(slices.DeleteFunc(advice.Changes, func(c tune.Change) bool { return c.Name == cache.Size }))
	w := j.cured.Workload()
	for _, need := range advice.Needs {
		if need.Engine != engine {
			continue
		}
		room := j.roomFor(w.Sizes)
		d := demand{engine: engine, memory: amountOf(need.Bytes, room.code), guessed: w.Sizes != workload.Measured}
		if !cache.HoldsScripts {
			d.memory, d.guessed = amountOf(need.Bytes, room.entries), false
		}
		d.memory.wanted, d.memory.ranOutAt = max(d.memory.wanted, need.Range[1]), w.Header.Exhausted.APCuBytes
		j.addDemand(d)
	}
	return nil
}

func (j *judge) advised() simulate.Candidate {
	return simulate.Candidate{Values: j.values, Blacklist: j.current.Blacklist}
}

func (j *judge) adopt(changes []tune.Change) {
	for _, change := range changes {
		j.values, j.reasons[change.Name] = withText(j.values, change.Name, change.To), change.Reason
	}
}

func (j *judge) replaysDeploys() bool {
	return j.Simulator != nil && j.target().Deploy != directives.Container && j.Simulator.Workload().Deploys() > 0
}

// cureDeploys puts the cure first where each deploy leaves its code behind. The sizes are then chosen for a cache that
// is emptied at each deploy, unless --only says that settings are all that may change.
func (j *judge) cureDeploys(ctx context.Context) error {
	engine := j.Simulator.Engines(j.target())[0]
	cache := simulate.TraitsOf(engine)
	if !j.replaysDeploys() || !cache.HoldsScripts {
		return nil
	}
	w := j.Simulator.Workload()
	cured, err := simulate.New(w.WithResetAtDeploys())
	if err != nil {
		return err
	}
	var peaks [2]int64
	for i, s := range []*simulate.Simulator{j.Simulator, cured} {
		peaks[i], err = j.peakOf(ctx, s, engine)
		if err != nil {
			return err
		}
	}
	if float64(peaks[0]-peaks[1]) <= pilingShare*float64(peaks[0]) {
		return nil
	}
	j.cure(fmt.Sprintf(reloadAtDeploy+" Old releases pile up in the cache, and no size cures that.", cache.Reset))
	if len(j.Only) == 0 {
		j.cured = cured
		j.remark(fmt.Sprintf("The advice and its forecast assume that reload. Without it, the code grows from %s to %s in the %s of this workload.",
			words.Bytes(peaks[1]), words.Bytes(peaks[0]), words.Counted(w.Deploys(), "deploy")))
	}
	return nil
}

func (j *judge) peakOf(ctx context.Context, s *simulate.Simulator, engine workload.Engine) (int64, error) {
	if engine == workload.OPcache {
		_, peak, _, err := j.held(ctx, s)
		return peak, err
	}
	cache := simulate.TraitsOf(engine)
	r, err := s.Try(ctx, simulate.Candidate{Values: with(j.values, cache.Size, ampleMemory*cache.SizeUnit)}, engine)
	return r.PeakBytes, err
}
