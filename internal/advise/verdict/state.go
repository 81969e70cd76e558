package verdict

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// State is a verdict in a word or two. It names the worst of what is wrong.
type State string

// The states.
const (
	Healthy     State = "healthy"
	Unknown     State = "unknown" // nothing failed, but the evidence does not show that the size is enough
	StringsFull State = "strings full"
	Fragmented  State = "fragmented"
	StoresFail  State = "stores fail"
	FillsUp     State = "fills up"
	FillsFails  State = "fills, stores fail"
	FullAtTimes State = "full at times"
	Restarts    State = "restarts"
	StuckFull   State = "stuck full"
	OutOfKeys   State = "out of keys"
	NeverHits   State = "never hits"
	Off         State = "off"
	DoesNotRun  State = "does not run"
)

// Failing reports whether a cache is known to do badly. Unknown is neither healthy nor failing.
func (s State) Failing() bool { return s != Healthy && s != Unknown }

// Rank orders the states: a higher one is worse.
func (s State) Rank() int {
	switch s {
	case Healthy:
		return 0
	case Unknown:
		return 1
	case StringsFull:
		return 2
	case NeverHits, Off:
		return 4
	case DoesNotRun:
		return 5
	}
	return 3
}

// OfForecast judges one replay. What the workload's own server ran out of beats a replay that went well, because the
// workload then lacks the code that did not fit.
func OfForecast(w *workload.Workload, candidate simulate.Candidate, counters simulate.Result) Outlook {
	outlook := Outlook{Candidate: candidate, State: ofCounters(counters), Counters: counters}
	if outlook.State.Rank() > StringsFull.Rank() {
		return outlook
	}
	seen := seenWith(w, candidate.Values)
	if seen != Healthy && seen != StringsFull {
		outlook.Counters.Healthy = false
	}
	switch {
	case seen.Rank() > outlook.State.Rank():
		outlook.State, outlook.Seen = seen, true
	case outlook.State == Healthy && isDoubtful(w, counters):
		outlook.State = Unknown
	}
	return outlook
}

func ofCounters(r simulate.Result) State {
	opcache := r.OPcache()
	switch {
	case r.Refusal != "":
		return DoesNotRun
	case r.Healthy && opcache.InternedOverflowed && opcache.InternedUsedBytes > 0:
		return StringsFull
	case r.Healthy:
		return Healthy
	case r.Hits == 0 && r.FailedStores == 0 && r.FullEvents == 0:
		return NeverHits
	case opcache.OutOfKeys:
		return OutOfKeys
	case opcache.FullAtEnd && !opcache.RestartPending:
		return StuckFull
	case r.Engine == workload.OPcache && r.CacheFull > 0:
		return Restarts
	case opcache.RequestsEndingFull > 0:
		return FullAtTimes
	case r.FullEvents > 0 && r.AllFailedStores() > 0:
		return FillsFails
	case r.FullEvents > 0:
		return FillsUp
	}
	return StoresFail
}

// isDoubtful reports whether a replay that went well proves too little.
func isDoubtful(w *workload.Workload, r simulate.Result) bool {
	overHalfUsed := r.PeakBytes*2 > r.MemoryBytes
	return r.MayFill || w.Sizes == workload.Assumed || overHalfUsed && len(w.LowerBounds) > 0
}

// seenWith compares some settings with the limits that the workload's server ran out of. Up to twice such a limit,
// nobody knows whether they are enough.
func seenWith(w *workload.Workload, values directives.Values) State {
	limits, worst := exhaustedIn(w), Healthy
	memoryState := StuckFull
	if mentions(w, restartedNote) {
		memoryState = Restarts
	}
	for _, limit := range []struct {
		have, ranOutAt int64
		state          State
	}{
		{values.Int(opcacheMemory) * megabyte, limits.MemoryBytes, memoryState},
		{int64(layout.MaxKeys(values.Int(maxFiles))), limits.Keys, OutOfKeys},
		{values.Int(internedBuffer) * megabyte, limits.InternedBytes, StringsFull},
		{values.Int(apcSize), limits.APCuBytes, FillsUp},
	} {
		state := Healthy
		switch {
		case limit.ranOutAt == 0:
		case limit.have <= limit.ranOutAt:
			state = limit.state
		case limit.have < 2*limit.ranOutAt:
			state = Unknown
		}
		if state.Rank() > worst.Rank() {
			worst = state
		}
	}
	return worst
}
