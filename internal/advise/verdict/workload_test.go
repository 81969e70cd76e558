package verdict

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate/workload"
)

func changed(w *workload.Workload, change func(*workload.Workload)) *workload.Workload {
	change(w)
	return w
}

func TestAWorkloadAlone(t *testing.T) {
	short := func(w *workload.Workload) { w.LowerBounds = []string{"The log is short."} }
	wasFull := func(w *workload.Workload) {
		w.Header.Exhausted = workload.Limits{MemoryBytes: 128 * mb, UncachedBytes: 180 * mb}
	}
	oldNote := func(w *workload.Workload) {
		w.Notes = []string{"OPcache was full, so the list of scripts is a lower bound: raise the limits, let the site run, and save again."}
	}
	jit := []string{"opcache.jit=tracing", "opcache.jit_buffer_size=64M"}
	for name, c := range map[string]struct {
		in    Input
		state State
		want  sizes
	}{
		"fits twice":                {replayed(t, site(100, 50*mb, 2*mb)), Healthy, nil},
		"fits once":                 {replayed(t, site(100, 70*mb, 2*mb)), Healthy, sizes{opcacheMemory: "160"}},
		"fits once with the JIT":    {replayed(t, site(100, 50*mb, 2*mb), jit...), Healthy, sizes{opcacheMemory: "192"}},
		"does not fit":              {replayed(t, site(4000, 290*mb, 3*mb)), StuckFull, sizes{opcacheMemory: "640"}},
		"too many strings":          {replayed(t, site(100, 40*mb, 7*mb)), StringsFull, sizes{internedBuffer: "16"}},
		"too few keys":              {replayed(t, site(300, 4*mb, mb), "opcache.max_accelerated_files=200"), OutOfKeys, sizes{maxFiles: "10000"}},
		"switched off":              {replayed(t, site(100, 4*mb, mb), "opcache.enable=0"), NeverHits, sizes{opcacheEnable: "1"}},
		"does not start":            {replayed(t, site(100, 4*mb, mb), "opcache.memory_consumption=8"), DoesNotRun, sizes{opcacheMemory: "128"}},
		"an estimate gets more":     {replayed(t, estimate(40*mb, 50*mb, 60*mb)), Healthy, sizes{opcacheMemory: "160"}},
		"its top does not fit":      {replayed(t, estimate(20*mb, 30*mb, 125*mb)), Unknown, sizes{opcacheMemory: "192", internedBuffer: "12"}},
		"a short log, ample room":   {replayed(t, changed(site(100, 20*mb, mb), short)), Healthy, nil},
		"a short log, little room":  {replayed(t, changed(site(100, 58*mb, mb), short)), Unknown, nil},
		"saved from a full cache":   {replayed(t, changed(site(100, 118*mb, mb), wasFull)), StuckFull, sizes{opcacheMemory: "640"}},
		"a little more than that":   {replayed(t, changed(site(100, 118*mb, mb), wasFull), "opcache.memory_consumption=255"), Unknown, sizes{opcacheMemory: "640"}},
		"saved by the old release":  {replayed(t, changed(site(100, 118*mb, mb), oldNote)), StuckFull, sizes{opcacheMemory: "512"}},
		"the same, and out of keys": {replayed(t, changed(site(223, 4*mb, mb), oldNote), "opcache.max_accelerated_files=200"), OutOfKeys, sizes{maxFiles: "10000"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := mustJudge(t, c.in)
			wantAdvice(t, r, c.state, c.want)
			if r.Recommended.State.Failing() || c.state.Rank() > StringsFull.Rank() && r.Current.Counters.Healthy {
				t.Errorf("current: healthy is %v; recommended: %s", r.Current.Counters.Healthy, r.Recommended.State)
			}
		})
	}
}

func TestWhatWasObservedBeatsWhatWasForecast(t *testing.T) {
	in := replayed(t, estimate(5*mb, 10*mb, 15*mb))
	in.Reading = server{change: full(0)}.reading(t)
	wantAdvice(t, mustJudge(t, in), StuckFull, sizes{opcacheMemory: "256"})

	in = replayed(t, estimate(200*mb, 300*mb, 400*mb))
	in.Reading = server{code: 20 * mb}.reading(t)
	wantAdvice(t, mustJudge(t, in), Healthy, nil)

	// After one minute, a server has not shown what it needs.
	in.Reading = server{code: 20 * mb, change: func(o *live.OPcache) { o.CountingSeconds = 60 }}.reading(t)
	wantAdvice(t, mustJudge(t, in), Healthy, sizes{opcacheMemory: "640", internedBuffer: "32"})
}

func TestDeploysThatPileUpAreSizedForTheirCure(t *testing.T) {
	w, err := site(100, 40*mb, mb).WithReleases(time.Hour, directives.Symlink)
	if err != nil {
		t.Fatal(err)
	}
	r := mustJudge(t, replayed(t, w))
	wantText(t, r.Details()[:1], "Reload PHP at each deploy")
	if len(r.Changes) > 0 || r.Recommended.State != Healthy || !r.State.Failing() {
		t.Errorf("%s, then %s with %v", r.State, r.Recommended.State, r.Changes)
	}
	r = mustJudge(t, replayed(t, w).with(Options{Only: []string{opcacheMemory}}))
	if r.Recommended.Values.Int(opcacheMemory) < 12*40 || len(r.Cures) == 0 {
		t.Errorf("with --only, got %v and %q", r.Changes, r.Cures)
	}
}

func TestLargerTablesTakeNoRoomFromReleasesThatPileUp(t *testing.T) {
	w, err := site(1, 3*mb, mb/2).WithReleases(5*time.Hour, directives.Symlink)
	if err != nil {
		t.Fatal(err)
	}
	r := mustJudge(t, replayed(t, w, "opcache.memory_consumption=16", "opcache.interned_strings_buffer=1"))
	if advised := r.Advised(); advised[internedBuffer] != "8" || advised[opcacheMemory] != "128" {
		t.Errorf("got %v", advised)
	}
}

func TestRequestsThatCannotBeMetAreRefused(t *testing.T) {
	for want, in := range map[string]Input{
		"nothing to judge":     {},
		"needs measured sizes": replayed(t, estimate(mb, 2*mb, 3*mb)).with(Options{Shrink: true}),
		"too small":            replayed(t, site(10, mb, mb)).with(Options{MaxMemory: 7 * mb}),
		"cannot be tuned":      replayed(t, site(10, mb, mb)).with(Options{Only: []string{apcSize}}),
	} {
		_, err := Judge(t.Context(), in)
		if err == nil {
			t.Fatalf("no error with %q", want)
		}
		wantText(t, []string{err.Error()}, want)
	}
}

func TestACapIsSharedByNeedFirst(t *testing.T) {
	reading := server{memory: 512, code: 91 * mb, apcu: &live.APCu{MemoryBytes: 512 * mb, UsedBytes: 20 * mb}}.reading(t)
	r := mustJudge(t, Input{Reading: reading, Options: Options{MaxMemory: 130 * mb}})
	wantAdvice(t, r, Healthy, sizes{opcacheMemory: "109", apcSize: "21M"})
	wantText(t, r.Remarks, "less room than is safe")
}

func TestACapDoesNotStarveAnIdleCache(t *testing.T) {
	idle := &live.APCu{MemoryBytes: 32 * mb, UsedBytes: 32 << 10}
	r := mustJudge(t, Input{Reading: server{memory: 256, code: 5 * mb, apcu: idle}.reading(t), Options: Options{MaxMemory: 100 * mb}})
	wantAdvice(t, r, Healthy, sizes{opcacheMemory: "68"})
	if len(r.Remarks) > 0 {
		t.Errorf("68 MB is ample for 5 MB of code, but the remarks are %q", r.Remarks)
	}
	r = mustJudge(t, Input{Reading: server{memory: 32, change: full(1), apcu: idle}.reading(t), Options: Options{MaxMemory: 80 * mb}})
	wantAdvice(t, r, StuckFull, sizes{opcacheMemory: "72", apcSize: "8M"})
}

func drawInput(t *rapid.T) Input {
	megabytes := func(label string, low, high int64) int64 { return rapid.Int64Range(low, high).Draw(t, label) }
	s := server{memory: megabytes("memory", 16, 600), maxFiles: rapid.SampledFrom([]int64{200, 1000, 10000, 100000}).Draw(t, "files")}
	s.buffer = megabytes("buffer", 1, min(s.memory/2, 64))
	code, text := megabytes("code", 1, 300)*mb, megabytes("strings", 1, 40)*mb/2
	w := site(rapid.IntRange(1, 400).Draw(t, "scripts"), code, text)
	switch rapid.IntRange(0, 3).Draw(t, "kind") {
	case 1:
		w = estimate(code/2, code, 2*code)
	case 2:
		w, _ = w.WithReleases(5*time.Hour, rapid.SampledFrom([]directives.Deploy{directives.Symlink, directives.InPlace}).Draw(t, "deploy"))
	case 3:
		for n := range uint32(20) {
			w.Keys, w.Ops = append(w.Keys, string(rune('a'+n))), append(w.Ops, workload.UserOp{Key: n, Bytes: uint32(text / 4)})
			w.Events = append(w.Events, workload.Event{Time: w.Events[11].Time, ID: n, Kind: workload.Get})
		}
	}
	s.code, s.strings, s.keys = min(code, (s.memory-s.buffer-7)*mb), text, 150
	if s.code < code {
		s.change = full(float64(code-s.code) / float64(code))
	}
	reading := s.reading(t)
	in := replayed(t, w)
	in.Current.Values = RunningValues(reading, directives.Target{})
	switch rapid.IntRange(0, 2).Draw(t, "inputs") {
	case 1:
		in.Reading = reading
	case 2:
		in.Reading, in.Simulator = reading, nil
	}
	in.Headroom = rapid.Ptr(rapid.Float64Range(0, 2), true).Draw(t, "headroom")
	in.Budget = rapid.SampledFrom([]int64{0, 0, 32 * mb, 256 * mb}).Draw(t, "budget")
	in.Only = rapid.SampledFrom([][]string{nil, nil, {opcacheMemory}, {internedBuffer}, {maxFiles, internedBuffer}}).Draw(t, "only")
	return in
}

func TestAdviceNeverLowersASizeNorWorsensAVerdict(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInput(t)
		r := mustJudge(t, in)
		before, after := r.Current.Values, r.Recommended.Values
		for _, name := range sizeSettings {
			if after.Int(name) < before.Int(name) {
				t.Errorf("%s falls from %s to %s", name, before.Text(name), after.Text(name))
			}
		}
		for _, change := range r.Changes {
			if change.Reason == "" || after.Text(change.Name) != change.To {
				t.Errorf("got %+v", change)
			}
		}
		if in.Simulator == nil || r.Observed && r.State.Failing() {
			if r.Recommended.State.Rank() > r.State.Rank() && in.Simulator == nil {
				t.Errorf("%s becomes %s with %v", r.State, r.Recommended.State, r.Advised())
			}
			return
		}
		// The two states come from replays of their own, without any cure.
		var states [2]State
		for i, outlook := range []Outlook{r.Current, r.Recommended} {
			counters, err := in.Simulator.Run(t.Context(), outlook.Candidate)
			if err != nil {
				t.Fatal(err)
			}
			states[i] = OfForecast(in.Simulator.Workload(), outlook.Candidate, counters).State
		}
		if states[1].Rank() > states[0].Rank() {
			t.Errorf("%s becomes %s with %v", states[0], states[1], r.Advised())
		}
	})
}

func TestAdviceThatWasFollowedIsNotChangedAgain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInput(t)
		if in.Reading != nil {
			return // its server would have to run again
		}
		first := mustJudge(t, in)
		in.Current = &first.Recommended.Candidate
		if again := mustJudge(t, in); len(again.Changes) > 0 {
			t.Errorf("first %v, then %v", first.Advised(), again.Advised())
		}
	})
}
