package verdict

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// finding gives what was observed, and the forecast only where nothing could be.
func (j *judge) finding() finding {
	current := j.result.Current
	switch {
	case j.observed == nil:
	case j.observed.state == Unknown && j.Simulator != nil && current.State.Failing():
	default:
		return *j.observed
	}
	return finding{state: current.State, text: Describe(j.Simulator.Workload(), current)}
}

// shortOfRoom says why a size must rise although nothing has failed yet.
var shortOfRoom = map[string]string{
	opcacheMemory:  "it has too little room for a deploy",
	internedBuffer: "its buffer for interned strings has too little room for new code",
	maxFiles:       "it has too few keys for a deploy",
	apcSize:        "apc.shm_size leaves too little room to grow",
	realpathSize:   "the realpath cache has too little room",
}

// sentence adds to a finding what to do about it.
func (j *judge) sentence(found finding) string {
	r := &j.result
	switch {
	case r.Capped && r.Recommended.State.Failing():
		return found.text + " The limit on memory is too low for a healthy cache."
	case found.state.Failing() && len(j.Only) > 0 && r.Recommended.State.Failing():
		return found.text + " The settings that --only allows cannot cure this."
	case found.state.Failing() || len(r.Cures) > 0:
		return found.text
	case len(r.Changes) == 0 && found.state == Healthy && !r.Capped:
		return found.text + " Nothing to change."
	case found.state == Healthy && slices.ContainsFunc(r.Changes, j.raisesSize):
		first := r.Changes[slices.IndexFunc(r.Changes, j.raisesSize)]
		return found.text + " But " + shortOfRoom[first.Name] + "."
	}
	return found.text
}

func (j *judge) raisesSize(c Change) bool {
	return slices.Contains(sizeSettings, c.Name) && j.values.Int(c.Name) > j.current.Values.Int(c.Name)
}

// CacheName gives an engine as people write it.
func CacheName(engine workload.Engine) string { return simulate.TraitsOf(engine).Name }

// Describe says a forecast's state in a sentence or two.
func Describe(w *workload.Workload, o Outlook) string {
	r := o.Counters
	cache, size := CacheName(r.Engine), words.Bytes(r.MemoryBytes)
	switch {
	case o.State == DoesNotRun:
		return r.Refusal + "."
	case o.Values.Target().SAPI == directives.CGI && o.State == Healthy:
		return "Healthy: compiled scripts are kept on disk between requests."
	case o.Values.Target().SAPI == directives.CGI:
		return "Under plain CGI the cache is lost after each request, so every script is compiled every time."
	case o.State == Healthy && r.MemoryBytes == 0:
		return "Healthy: compiled scripts are kept on disk."
	case o.State == Healthy:
		return fmt.Sprintf("Healthy: with this traffic, %s uses %s of %s.", cache, words.Bytes(r.PeakBytes), size)
	case o.State == Unknown:
		return describeDoubt(w, r)
	case o.Seen:
		return fmt.Sprintf("Too small (%s): this trace is from a server that ran out of room, and these settings give no more.", o.State)
	}
	return "With this traffic, " + describeFailure(o.State, r) + "."
}

func describeDoubt(w *workload.Workload, r simulate.Result) string {
	size, used := words.Bytes(r.MemoryBytes), words.Bytes(r.PeakBytes)
	switch {
	case w.Sizes == workload.Assumed:
		return fmt.Sprintf("Unknown: %s is enough for a typical application of this kind (%s), but your code was not seen. Add --docroot or --fcgi.", size, used)
	case w.Sizes == workload.Estimated && r.MayFill:
		return fmt.Sprintf("Unknown: %s is enough for the estimate of %s, but not if more of the code loads.", size, used)
	case r.MayFill:
		return fmt.Sprintf("Unknown: %s was enough in this replay, but a small change in the traffic fills it.", size)
	}
	return fmt.Sprintf("Unknown: %s is enough for the %s that were seen, but that is only a lower bound.", size, used)
}

func describeFailure(state State, r simulate.Result) string {
	cache, size := CacheName(r.Engine), words.Bytes(r.MemoryBytes)
	if user := r.User(); user.UserMemoryBytes > 0 && r.CacheFull+r.FailedStores == 0 {
		cache, size = CacheName(workload.APCu), words.Bytes(user.UserMemoryBytes)
	}
	switch state {
	case NeverHits:
		return cache + " never serves anything from its cache"
	case StringsFull:
		return "OPcache's buffer for interned strings fills, so later scripts take more memory"
	case OutOfKeys:
		return fmt.Sprintf("OPcache runs out of its %s keys, and takes no more scripts", words.Count(r.OPcache().MaxKeys))
	case StuckFull:
		return fmt.Sprintf("OPcache gets stuck full at %s. Scripts that do not fit are compiled on each request", size)
	case Restarts:
		return fmt.Sprintf("OPcache runs full at %s and drops every script %s", size, times(r.CacheFull))
	case FullAtTimes:
		return fmt.Sprintf("OPcache is full at %s for part of the time", size)
	case StoresFail:
		return fmt.Sprintf("%s has no room at %s for %s", cache, size, words.Counted(r.AllFailedStores(), "store"))
	}
	return fmt.Sprintf("%s runs full at %s and drops its entries %s", cache, size, times(r.FullEvents))
}

// remarkOnAdvice adds what the reader should know before following the advice.
func (j *judge) remarkOnAdvice(found finding) {
	r := &j.result
	if j.Shrink && !j.mayShrink() {
		j.remark("No size was lowered, because the real need is not known until the cache has had enough room.")
	}
	if j.lacksRoom && !r.Recommended.State.Failing() {
		j.remark("The limit on memory leaves less room than is safe: a deploy or new pages can fill the cache.")
	}
	if found.observed && !found.state.Failing() && r.Current.State.Failing() {
		j.remark("The server is not failing now. " + Describe(j.Simulator.Workload(), r.Current))
	}
	switch {
	case j.Reading != nil || j.Config != nil:
	case slices.ContainsFunc(r.Changes, j.raisesSize):
		j.remark("Your own settings were not read: add --ini or --fcgi. Until then, keep any value that is already larger.")
	case len(r.Changes) == 0:
		j.remark("Your own settings were not read, and they may be smaller: add --ini or --fcgi.")
	}
	if len(r.Changes) == 0 {
		return
	}
	if j.Reading != nil && j.Reading.MissingSiteBytes > 0 {
		j.remark(fmt.Sprintf("The sizes include about %s for the web server's sites that found no room. status and tune do not know those sites.",
			words.Bytes(j.Reading.MissingSiteBytes)))
	}
	if slices.ContainsFunc(j.demands, func(d demand) bool { return d.guessed || d.memory.ranOutAt+d.keys.ranOutAt+d.strings.ranOutAt > 0 }) {
		j.remark("The real need is not known yet. Look again after a day of traffic, with apctune check or apctune tune --fcgi.")
	}
}
