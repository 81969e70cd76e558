package verdict

import (
	"fmt"
	"time"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// Cost is the CPU time that goes into compiling scripts which a larger cache would hold. It is an estimate.
type Cost struct {
	CompileSeconds float64 `json:"compile_seconds"`
	SpanSeconds    int64   `json:"span_seconds"` // the time in which they were spent; 0 if it is not known
	MissShare      float64 `json:"miss_share"`   // of all includes
	Text           string  `json:"text"`
}

// compileSecondsPerByte is for each byte of cached code. WordPress and MediaWiki compile a KB of source in 19.5
// microseconds on an AMD EPYC, and their cached code is 2.3 times their source.
const compileSecondsPerByte = 19.5e-6 / 1024 / 2.3

func costOfReading(reading *live.Status) *Cost {
	o := reading.OPcache
	if o == nil || o.Entries == 0 || o.Misses <= o.Entries || !o.IsFull() && !o.OutOfKeys() {
		return nil
	}
	meanScript := float64(reading.CodeBytes()) / float64(o.Entries)
	return newCost(float64(o.Misses-o.Entries)*meanScript*compileSecondsPerByte, o.CountingSeconds, 1-o.HitRatio())
}

func costOfForecast(w *workload.Workload, before, after simulate.Result) *Cost {
	lost := before.OPcache().MissCPUSeconds - after.OPcache().MissCPUSeconds
	if before.Healthy || before.Refusal != "" || after.Refusal != "" || lost <= 0 {
		return nil
	}
	return newCost(lost, int64(w.Events[len(w.Events)-1].Time-w.Events[0].Time), 1-before.HitRatio)
}

func newCost(seconds float64, span int64, missShare float64) *Cost {
	spent := time.Duration(seconds * float64(time.Second)).Round(10 * time.Millisecond)
	text := fmt.Sprintf("%s of all includes are compiled again, which costs about %s of CPU time", words.Percent(missShare), words.Duration(spent))
	if span > 0 {
		text += " in " + words.Duration(time.Duration(span)*time.Second)
	}
	return &Cost{CompileSeconds: seconds, SpanSeconds: span, MissShare: missShare, Text: text + "."}
}

// countersOf gives a server's figures in the shape of a forecast.
func countersOf(reading *live.Status) simulate.Result {
	r := simulate.Result{Engine: workload.OPcache, Memory: []simulate.Share{}, Notes: []string{}}
	if o := reading.OPcache; o != nil {
		r.Hits, r.Misses, r.HitRatio = o.Hits, o.Misses, o.HitRatio()
		r.CacheFull, r.FullEvents, r.CacheFullRange = o.CacheFull, o.CacheFull, [2]int64{o.CacheFull, o.CacheFull}
		r.Entries, r.PeakEntries = int(o.Entries), int(o.Keys)
		r.MemoryBytes, r.UsedBytes, r.FreeBytes, r.PeakBytes = o.MemoryBytes, o.UsedBytes, o.FreeBytes, o.UsedBytes+o.WastedBytes
		r.UsedBytesRange = [2]int64{o.UsedBytes, o.UsedBytes}
		r.OPcacheCounters = &simulate.OPcacheCounters{
			Compiles: o.Misses, BlacklistMisses: o.BlacklistMisses,
			OOMRestarts: o.OOMRestarts, HashRestarts: o.HashRestarts, ManualRestarts: o.ManualRestarts,
			FullAtEnd: o.IsFull(), RestartPending: o.RestartPending, OutOfKeys: o.OutOfKeys(),
			Keys: int(o.Keys), PeakKeys: int(o.Keys), MaxKeys: int(o.MaxKeys), WastedBytes: o.WastedBytes,
			InternedUsedBytes: o.InternedUsedBytes, InternedFreeBytes: o.InternedBytes - o.InternedUsedBytes,
			PeakInternedBytes: stringBytes(reading), InternedOverflowed: o.StringsFull(),
		}
	}
	if a := reading.APCu; a != nil {
		r.FullEvents += a.CacheFull
		r.UserCounters = &simulate.UserCounters{UserHits: a.Hits, UserMisses: a.Misses, UserCacheFull: a.CacheFull,
			UserEntries: int(a.Entries), UserPeakEntries: int(a.Entries), UserBytes: a.UsedBytes, UserMemoryBytes: a.MemoryBytes}
	}
	return r
}
