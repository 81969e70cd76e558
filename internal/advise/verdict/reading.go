package verdict

import (
	"fmt"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/realpath"
	"github.com/apctune/apctune/simulate/workload"
)

// aDay is how long a cache has to run before it has seen a site's daily round, with its nightly jobs.
const aDay = 24 * time.Hour

// finding is a state, with the sentence that says it.
type finding struct {
	state    State
	text     string
	observed bool
}

// readServer takes the state and the demands from the reading, if there is one.
func (j *judge) readServer() {
	if j.Reading == nil {
		return
	}
	ranOut := j.Reading.Exhausted()
	found := j.readOPcache(ranOut)
	if j.Reading.APCu != nil {
		user := j.readAPCu(ranOut.APCuBytes)
		switch {
		case user.state.Rank() > found.state.Rank():
			found = user
		case user.state.Failing():
			found.text += " " + user.text
		}
	}
	found.observed = true
	if !found.state.Failing() {
		j.boundYoungCache()
	}
	j.observed = &found
	if r := j.Reading.Realpath; r != nil && r.MemoryBytes > 0 && r.UsedBytes*10 >= r.MemoryBytes*9 {
		size := realpath.Need{Bytes: r.MemoryBytes}.Recommend(j.values.Int(realpathSize))
		j.change(realpathSize, size, fmt.Sprintf("a worker has used %s of its %s, and a full realpath cache takes no new path",
			words.Bytes(r.UsedBytes), words.Bytes(r.MemoryBytes)))
	}
}

func (j *judge) readOPcache(ranOut workload.Limits) finding {
	o := j.Reading.OPcache
	if o == nil {
		return j.withoutOPcache()
	}
	held := contents{code: j.Reading.CodeBytes(), strings: stringBytes(j.Reading), keys: o.Keys}
	if share := j.liveShare(); share < 1 {
		// After the cure the old releases are gone, and what did not fit was at most one more release.
		held.code, held.keys = int64(share*float64(held.code)), int64(share*float64(held.keys))
		ranOut.UncachedBytes = min(ranOut.UncachedBytes, held.code)
	}
	held.code = j.withChosenJIT(held.code)
	d := opcacheDemand(held, ranOut, j.roomFor(workload.Measured))
	d.keyBytes = layout.For(j.Reading.Target.PHP).KeyBytes
	j.addDemand(d)
	j.boundReading(ranOut)
	return stateOfOPcache(j.Reading, ranOut)
}

// stringBytes is what the interned strings take, without their index.
func stringBytes(reading *live.Status) int64 {
	o := reading.OPcache
	return max(o.InternedUsedBytes-layout.InternedIndex(o.InternedBytes), 0)
}

// withChosenJIT rescales a server's code where the settings to judge have another JIT mode than the server.
func (j *judge) withChosenJIT(code int64) int64 {
	running, chosen := layout.JITOf(j.Reading.Started()).Share(), layout.JITOf(j.values).Share()
	return max(int64(float64(code)*(1+chosen)/(1+running)), code)
}

func stateOfOPcache(reading *live.Status, ranOut workload.Limits) finding {
	const effect = " Scripts that do not fit are compiled on each request."
	o := reading.OPcache
	switch {
	case o.RestartPending && o.Full:
		return finding{state: Restarts, text: "OPcache is full and is about to restart, which drops every script."}
	case o.OutOfKeys():
		return finding{state: OutOfKeys, text: fmt.Sprintf("OPcache is stuck full: all %s keys are taken.%s", words.Count(o.MaxKeys), effect)}
	case o.IsFull():
		return finding{state: StuckFull, text: fmt.Sprintf("OPcache is stuck full: its %s are used up.%s", words.Bytes(o.MemoryBytes), effect)}
	case ranOut.MemoryBytes+ranOut.Keys > 0:
		return finding{state: Restarts, text: fmt.Sprintf("OPcache is too small: it ran full and dropped every script %s.", times(o.CacheFull))}
	case o.StringsFull():
		return finding{state: StringsFull, text: "OPcache's buffer for interned strings is full, so new scripts take more memory."}
	case !reading.InPool().Bool(opcacheEnable):
		return finding{state: Off, text: "This pool turns OPcache off, so each of its scripts is compiled on every request. To turn it on, remove opcache.enable from the pool's file."}
	case o.Entries == 0 || o.Entries == 1 && o.Hits == 0: // the one script may be the probe
		return finding{state: Unknown, text: "Unknown: OPcache is on, but has not served any traffic yet. Look again after some visits."}
	}
	return finding{state: Healthy, text: fmt.Sprintf("Healthy: OPcache uses %s of %s.", words.Bytes(o.UsedBytes), words.Bytes(o.MemoryBytes))}
}

func times(n int64) string {
	if n == 1 {
		return "once"
	}
	return words.Count(n) + " times"
}

// boundReading says why the reading may show less than the server needs.
func (j *judge) boundReading(ranOut workload.Limits) {
	o := j.Reading.OPcache
	switch {
	case o.IsFull() || o.OutOfKeys():
		j.lowerBound("A full cache shows only the code that fitted, so its figures are a lower bound.")
	case ranOut.MemoryBytes+ranOut.Keys > 0:
		j.lowerBound("The cache shows only what was loaded since its last restart, so its figures are a lower bound.")
	case o.StringsFull():
		j.lowerBound("A full buffer shows only the strings that fitted, so their size is a lower bound.")
	}
}

// boundYoungCache says so if a cache that looks well has not seen a whole day yet.
func (j *judge) boundYoungCache() {
	o := j.Reading.OPcache
	if o == nil || o.Entries == 0 || o.UptimeSeconds == 0 {
		return
	}
	if age := time.Duration(o.CountingSeconds) * time.Second; age < aDay {
		j.lowerBound(fmt.Sprintf("OPcache was empty %s ago, so its figures are a lower bound. Look again after a day of traffic.",
			words.Duration(max(age, time.Second))))
	}
}

func (j *judge) withoutOPcache() finding {
	missing := live.Missing{Reason: "the reading has no figures for it", Denied: true}
	for _, part := range j.Reading.Missing {
		if part.Part == "opcache" {
			missing = part
		}
	}
	if missing.Denied || j.Reading.OPcacheLoaded() && j.values.Bool(opcacheEnable) {
		return finding{state: Unknown, text: "Unknown, because " + missing.Reason + "."}
	}
	if j.Reading.OPcacheLoaded() {
		j.change(opcacheEnable, 1, "with OPcache off, every script is compiled on each request")
	} else {
		j.cure("Turn OPcache on: " + missing.Reason + ".")
	}
	return finding{state: Off, text: "OPcache is off, so every script is compiled on each request."}
}

func (j *judge) readAPCu(ranOutAt int64) finding {
	a := j.Reading.APCu
	found := finding{state: Healthy}
	switch {
	case ranOutAt > 0:
		found = finding{state: FillsUp, text: fmt.Sprintf("APCu is too small: it ran full at %s and dropped every entry %s.", words.Bytes(a.MemoryBytes), times(a.CacheFull))}
		j.lowerBound("APCu shows only what was stored since it was last emptied, so its figures are a lower bound.")
	case isFragmented(a, j.target().APCu):
		ranOutAt = a.MemoryBytes
		found = finding{state: Fragmented, text: fmt.Sprintf("APCu's free memory is in small pieces: a value above %s does not fit.", words.Bytes(a.LargestFreeBlock))}
	}
	d := demand{engine: workload.APCu, memory: amountOf(a.UsedBytes, j.roomFor(workload.Measured).entries)}
	d.memory.ranOutAt = ranOutAt
	// An APCu that sweeps keeps expired entries until it needs their room, so it looks nearly full at any size.
	if sweeps := j.values.Int("apc.ttl") != 0 || j.target().APCu.AtLeast("5.1.25"); sweeps && j.hasRunForADay() && a.CacheFull == 0 {
		d.memory.wanted = min(d.memory.wanted, a.MemoryBytes)
	}
	j.addDemand(d)
	return found
}

// isFragmented is false from APCu 5.1.25, which closes the gaps by itself.
func isFragmented(a *live.APCu, version directives.Version) bool {
	const roomyBlock = 4 * megabyte // holds nearly any value
	return !version.AtLeast("5.1.25") && a.FreeBytes*10 > a.MemoryBytes && a.LargestFreeBlock > 0 &&
		a.LargestFreeBlock < roomyBlock && a.LargestFreeBlock*4 < a.FreeBytes
}

func (j *judge) hasRunForADay() bool {
	o := j.Reading.OPcache
	return o != nil && time.Duration(o.CountingSeconds)*time.Second >= aDay
}

// readingIsEnough reports whether the server has shown its real need, so that an estimate has nothing to add.
func (j *judge) readingIsEnough() bool {
	return j.observed != nil && j.observed.state == Healthy && (j.hasRunForADay() || j.Shrink) &&
		j.Simulator != nil && j.Simulator.Workload().Sizes != workload.Measured
}
