package verdict

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

func TestTheStateOfAReplayThatFailed(t *testing.T) {
	opcache := func(restarts int64, counters simulate.OPcacheCounters) simulate.Result {
		return simulate.Result{Engine: workload.OPcache, Hits: 1, CacheFull: restarts, FullEvents: restarts, OPcacheCounters: &counters}
	}
	for want, counters := range map[State]simulate.Result{
		DoesNotRun:  {Refusal: "too small"},
		NeverHits:   {Misses: 1},
		OutOfKeys:   opcache(1, simulate.OPcacheCounters{FullAtEnd: true, OutOfKeys: true}),
		StuckFull:   opcache(1, simulate.OPcacheCounters{FullAtEnd: true}),
		Restarts:    opcache(1, simulate.OPcacheCounters{FullAtEnd: true, RestartPending: true}),
		FullAtTimes: opcache(0, simulate.OPcacheCounters{RequestsEndingFull: 1}),
		FillsFails:  {Engine: workload.APC, CacheFull: 1, FullEvents: 1, FailedStores: 1},
		FillsUp:     {Engine: workload.APC, CacheFull: 1, FullEvents: 1},
		StoresFail:  {Engine: workload.APCu, FailedStores: 1},
	} {
		candidate := simulate.Candidate{Values: directives.Defaults(directives.Target{})}
		if got := OfForecast(&workload.Workload{}, candidate, counters).State; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhenBothCachesFailOPcacheLeadsAndBothAreNamed(t *testing.T) {
	s := server{change: full(0), apcu: &live.APCu{MemoryBytes: 32 * mb, UsedBytes: mb, CacheFull: 40}}
	r := mustJudge(t, Input{Reading: s.reading(t)})
	wantAdvice(t, r, StuckFull, sizes{opcacheMemory: "256", apcSize: "64M"})
	wantText(t, []string{r.Text}, "OPcache is stuck full")
	wantText(t, []string{r.Text}, "APCu is too small")
}

func TestAnAPCuThatClosesItsGapsIsNeverFragmented(t *testing.T) {
	s := server{code: mb, apcu: &live.APCu{MemoryBytes: 32 * mb, UsedBytes: 15 * mb, FreeBytes: 17 * mb, LargestFreeBlock: 40 << 10}}
	for version, want := range map[string]State{"5.1.24": Fragmented, "5.1.25": Healthy} {
		reading := s.reading(t)
		reading.Target.APCu = directives.MustParseVersion(version)
		if got := mustJudge(t, Input{Reading: reading}).State; got != want {
			t.Errorf("APCu %s is %q, want %q", version, got, want)
		}
	}
}

func TestLessThanTwiceAFullCacheIsNotPromisedToBeHealthy(t *testing.T) {
	reading := server{change: full(0)}.reading(t)
	for budget, want := range map[int64]State{128: StuckFull, 255: Unknown, 256: Healthy} {
		if got := mustJudge(t, Input{Reading: reading, Options: Options{Budget: budget * mb}}).Recommended.State; got != want {
			t.Errorf("%d MB is %q, want %q", budget, got, want)
		}
	}
}

func TestMoreMemoryIsNotPromisedToCureALackOfKeys(t *testing.T) {
	reading := server{code: 100 * mb, keys: 16_229}.reading(t)
	r := mustJudge(t, Input{Reading: reading, Options: Options{Only: []string{opcacheMemory}}})
	if r.Recommended.State != OutOfKeys {
		t.Errorf("got %q with %v", r.Recommended.State, r.Advised())
	}
}

func TestOnlyAdviceToGrowSpeaksOfTooLittleRoom(t *testing.T) {
	for memory, want := range map[int64]bool{32: true, 1024: false} {
		r := mustJudge(t, Input{Reading: server{memory: memory, code: 20 * mb}.reading(t), Options: Options{Shrink: true}})
		if len(r.Changes) == 0 || strings.Contains(r.Text, "too little room") != want {
			t.Errorf("from %d MB to %v: %s", memory, r.Advised(), r.Text)
		}
	}
}

func TestOnlyOldReleasesAreSaidToTurnAllMemoryIntoRAM(t *testing.T) {
	const warning = "old releases"
	wantText(t, []string{mustJudge(t, Input{Reading: withReleases(60, 60).reading(t)}).Memory.Text}, warning)
	edited := configOf(t, map[string]string{"php.ini": "opcache.memory_consumption=1024\n"})
	r := mustJudge(t, Input{Reading: server{code: mb}.reading(t), Config: edited})
	if len(r.Cures) != 1 || strings.Contains(r.Memory.Text, warning) {
		t.Errorf("with the cures %q: %s", r.Cures, r.Memory.Text)
	}
}
