package verdict

import (
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

func TestEachLimitThatRanOutIsAtLeastDoubled(t *testing.T) {
	restartedForKeys := func(o *live.OPcache) { o.HashRestarts, o.CacheFull = 20, 20 }
	wantAdvice(t, mustJudge(t, Input{Reading: server{code: 10 * mb, change: restartedForKeys}.reading(t)}), Restarts, sizes{maxFiles: "32531"})
	wantAdvice(t, mustJudge(t, Input{Reading: server{memory: 512, buffer: 7, code: 10 * mb, strings: 9 * mb}.reading(t), Options: Options{Headroom: new(0.0)}}),
		StringsFull, sizes{internedBuffer: "14"})
	// A full buffer hides its need, which then follows from the code.
	wantAdvice(t, mustJudge(t, Input{Reading: server{memory: 512, code: 200 * mb, strings: 9 * mb}.reading(t)}), StringsFull, sizes{internedBuffer: "48"})
}

func TestAPendingRestartIsNotStuck(t *testing.T) {
	pending := func(o *live.OPcache) { o.Full, o.RestartPending = true, true }
	wantAdvice(t, mustJudge(t, Input{Reading: server{code: 40 * mb, change: pending}.reading(t)}), Restarts, sizes{opcacheMemory: "256"})
}

func TestOnlyAContainerNeedsLessRoom(t *testing.T) {
	reading := server{code: 70 * mb}.reading(t)
	for deploy, want := range map[directives.Deploy]sizes{directives.Container: nil, directives.Symlink: {opcacheMemory: "160"}, directives.InPlace: {opcacheMemory: "160"}} {
		wantAdvice(t, mustJudge(t, Input{Reading: reading, Target: directives.Target{Deploy: deploy}}), Healthy, want)
	}
}

func TestShrinkStaysBelowTheDefaultAndAboveWhatLintDoubts(t *testing.T) {
	shrink := Options{Shrink: true}
	wantAdvice(t, mustJudge(t, Input{Reading: server{memory: 32, code: 20 * mb}.reading(t), Options: shrink}), Healthy, sizes{opcacheMemory: "52"})
	wantAdvice(t, mustJudge(t, Input{Reading: server{code: mb}.reading(t), Options: shrink}), Healthy, sizes{opcacheMemory: "25"})
}

func TestSwitchingTheJITOnNeedsMoreMemory(t *testing.T) {
	reading := server{code: 50 * mb}.reading(t)
	values := withText(withText(RunningValues(reading, directives.Target{}), "opcache.jit", "tracing"), "opcache.jit_buffer_size", "64M")
	wantAdvice(t, mustJudge(t, Input{Reading: reading, Current: &simulate.Candidate{Values: values}}), Healthy, sizes{opcacheMemory: "192"})
}

func TestAnAPCuThatSweepsMayLookFull(t *testing.T) {
	s := server{code: mb, apcu: &live.APCu{MemoryBytes: 32 * mb, UsedBytes: 30 * mb}}
	wantAdvice(t, mustJudge(t, Input{Reading: s.reading(t)}), Healthy, sizes{apcSize: "48M"})
	s.settings = []live.Setting{{Name: "apc.ttl", Effective: "3600", Origin: live.FromINI}}
	wantAdvice(t, mustJudge(t, Input{Reading: s.reading(t)}), Healthy, nil)
}

func TestAServerWithoutFigures(t *testing.T) {
	without := func(enable string, denied bool) Result {
		reading := server{settings: []live.Setting{{Name: opcacheEnable, Effective: enable, Origin: live.FromINI}}}.reading(t)
		reading.OPcache, reading.Missing = nil, []live.Missing{{Part: "opcache", Reason: "of a test", Denied: denied}}
		return mustJudge(t, Input{Reading: reading})
	}
	wantAdvice(t, without("1", true), Unknown, nil)
	wantAdvice(t, without("0", false), Off, sizes{opcacheEnable: "1"})
}

func TestAProfileIsNeverCalledHealthy(t *testing.T) {
	w := site(10, mb, mb)
	w.Sizes = workload.Assumed
	wantAdvice(t, mustJudge(t, replayed(t, w)), Unknown, nil)
}

func TestWasteCountsWhereFilesKeepChanging(t *testing.T) {
	w := site(4, 40*mb, mb)
	requests := w.Events
	w.Events = nil
	for _, request := range requests {
		w.Events = append(w.Events, workload.Event{Time: request.Time - 60, Kind: workload.Change}, request)
	}
	// The code is 40 MB, and 11 changes waste 110 MB more.
	wantAdvice(t, mustJudge(t, replayed(t, w, "opcache.memory_consumption=160")), Healthy, sizes{opcacheMemory: "192"})
}

func TestUserEntriesGetHalfAsMuchAgain(t *testing.T) {
	w := &workload.Workload{Sizes: workload.Measured, Keys: []string{"a"}, Ops: []workload.UserOp{{Bytes: 29 << 20}},
		Events: []workload.Event{{Time: 1, Kind: workload.Store}}}
	wantAdvice(t, mustJudge(t, replayed(t, w)), Healthy, sizes{apcSize: "48M"})
}

func TestASmallFullServerIsNotJudgedByTheDefaults(t *testing.T) {
	w := site(100, 23*mb, mb)
	w.Header.Exhausted = workload.Limits{MemoryBytes: 32 * mb, UncachedBytes: 8 * mb}
	in := replayed(t, w)
	in.Current.Values = AssumedValues(w, directives.Target{})
	wantAdvice(t, mustJudge(t, in), StuckFull, sizes{opcacheMemory: "128"})
}

func TestNothingToChangeSaysIfTheSettingsWereNotRead(t *testing.T) {
	r := mustJudge(t, replayed(t, site(100, 20*mb, mb)))
	wantText(t, r.Remarks, "Your own settings were not read")
	if r.Needs[0].Curve == nil {
		t.Error("the curve would be null in JSON")
	}
}

func TestTheVerdictNamesWhatLacksRoom(t *testing.T) {
	for want, s := range map[string]server{
		"too little room for a deploy": {code: 61 * mb},
		"buffer for interned strings":  {code: 40 * mb, strings: 5 * mb},
		"too few keys":                 {code: 40 * mb, keys: 9000},
	} {
		wantText(t, []string{mustJudge(t, Input{Reading: s.reading(t)}).Text}, want)
	}
}

func TestOnlySaysIfItRulesOutTheCure(t *testing.T) {
	r := mustJudge(t, Input{Reading: server{change: full(0)}.reading(t), Options: Options{Only: []string{maxFiles}}})
	wantText(t, []string{r.Text}, "--only allows cannot cure this")
}

func TestAYoungOPcacheDoesNotHideWhyAPCuIsALowerBound(t *testing.T) {
	young := func(o *live.OPcache) { o.UptimeSeconds, o.CountingSeconds = 60, 60 }
	r := mustJudge(t, Input{Reading: server{code: mb, change: young, apcu: &live.APCu{MemoryBytes: 32 * mb, CacheFull: 4}}.reading(t)})
	wantText(t, r.LowerBounds[:1], "APCu shows only")
}
