package simulate_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/internal/simtest"
)

// forecast is a prediction beside what the real engine showed.
type forecast struct {
	simtest.Run
	result    simulate.Result
	predicted simtest.Counters
}

func forecasts(t *testing.T, engine string) (all []forecast) {
	for _, recording := range simtest.Recordings(t, engine) {
		s, err := simulate.New(recording.Workload)
		if err != nil {
			t.Fatal(err)
		}
		for _, run := range recording.Runs {
			f := forecast{Run: run}
			f.result, err = s.Run(t.Context(), simulate.Candidate{Values: run.Values})
			if err != nil {
				t.Fatal(err)
			}
			text, err := json.Marshal(f.result)
			if err == nil {
				err = json.Unmarshal(text, &f.predicted)
			}
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, f)
		}
	}
	return all
}

// within reports whether the named counters are off by at most that share, and logs those that are not.
func (f forecast) within(t *testing.T, share float64, names ...string) bool {
	ok := true
	for _, name := range names {
		got, has := f.predicted[name]
		want := f.Observed[name]
		if !has || math.Abs(got-want) > share*want {
			t.Logf("%s: %s is %.0f, the engine had %.0f", f.Name, name, got, want)
			ok = false
		}
	}
	return ok
}

func TestAPCuIsExact(t *testing.T) {
	for _, f := range forecasts(t, "apcu") {
		if !f.within(t, 0, "hits", "misses", "cache_full", "failed_stores", "stores", "entries", "used_bytes", "free_bytes",
			"free_blocks", "largest_free_block", "num_slots", "mem_size") {
			t.Fail()
		}
		if _, compacts := f.Observed["cleanups"]; compacts && !f.within(t, 0, "cleanups", "defragmentations") {
			t.Fail()
		}
	}
}

func TestOPcacheIsClose(t *testing.T) {
	all := forecasts(t, "opcache")
	var restarts, misses float64
	for _, f := range all {
		if f.within(t, 0, "cache_full", "full_at_end") {
			restarts++
		}
		if f.within(t, 0.05, "misses") {
			misses++
		}
		neverFull := f.Observed["cache_full"]+f.Observed["requests_ending_full"] == 0
		if neverFull && (!f.within(t, 0, "hits", "misses", "entries", "keys", "wasted_bytes") || !f.within(t, 0.001, "used_bytes")) {
			t.Fail()
		}
	}
	t.Logf("of %d runs, restarts and full flag are exact in %.0f and misses within 5%% in %.0f", len(all), restarts, misses)
	if total := float64(len(all)); restarts < 0.94*total || misses < 0.9*total {
		t.Fail()
	}
}

func TestAPCIsExactWhenSteadyAndInRangeWhenNot(t *testing.T) {
	var errors, widths []float64
	inside := 0
	for _, f := range forecasts(t, "apc") {
		_, hasUserCache := f.Observed["user_hits"]
		observed := f.Observed["cache_full"]
		if observed+f.Observed["user_cache_full"] == 0 || !hasUserCache && f.Values.Int("apc.ttl") == 0 {
			if !f.within(t, 0, "cache_full") || !f.within(t, 0.01, "hits", "misses") {
				t.Fail()
			}
			continue
		}
		low, high := float64(f.result.CacheFullRange[0]), float64(f.result.CacheFullRange[1])
		t.Logf("%s: %d (%.0f to %.0f), the engine had %.0f", f.Name, f.result.CacheFull, low, high, observed)
		errors = append(errors, math.Abs(float64(f.result.CacheFull)-observed)/max(observed, 1))
		widths = append(widths, (high+1)/(low+1))
		if low <= observed && observed <= high {
			inside++
		}
	}
	t.Logf("%d of %d in range, median error %.2f, median width %.2f", inside, len(errors), median(errors), median(widths))
	if inside < len(errors) || median(errors) > 0.01 || median(widths) > 2 {
		t.Fail()
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
