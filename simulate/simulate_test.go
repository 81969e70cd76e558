package simulate_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"strconv"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/internal/simtest"
	"github.com/apctune/apctune/simulate/workload"
)

func candidate(t *testing.T, target directives.Target, name, value string) simulate.Candidate {
	t.Helper()
	values, err := directives.Defaults(target).With(name, value)
	if err != nil {
		t.Fatal(err)
	}
	return simulate.Candidate{Values: values}
}

func simulator(t *testing.T, w *workload.Workload) *simulate.Simulator {
	t.Helper()
	s, err := simulate.New(w)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestACacheThatIsStuckFullAtTheTopOfAnEstimateMayFill(t *testing.T) {
	ofSize := func(bytes int64) *workload.Workload {
		return &workload.Workload{
			Files:  []workload.File{{Path: "/a.php", SourceBytes: 100, CachedBytes: bytes}},
			Routes: []workload.Route{{Files: []uint32{0}}}, Events: []workload.Event{{Time: 1_700_000_000, Kind: workload.Request}},
		}
	}
	w := ofSize(1 << 20)
	w.High = ofSize(40 << 20)
	for size, want := range map[string]bool{"32": true, "64": false} {
		r, err := simulator(t, w).Run(t.Context(), candidate(t, directives.Target{}, "opcache.memory_consumption", size))
		if err != nil || !r.Healthy || r.CacheFullRange[1] != 0 || r.MayFill != want {
			t.Errorf("at %s MB: healthy %v, range %v, may fill %v (%v)", size, r.Healthy, r.CacheFullRange, r.MayFill, err)
		}
	}
}

func TestResultsDoNotDependOnTheNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	w := simtest.RandomWorkload(3, workload.APC) // it has both scripts and user-cache operations
	var candidates []simulate.Candidate
	for size := 9; size < 14; size++ {
		candidates = append(candidates, candidate(t, directives.Target{}, "opcache.memory_consumption", strconv.Itoa(size)))
	}
	candidates = append(candidates, candidate(t, directives.Target{APC: directives.MustParseVersion("3.1.13")}, "apc.shm_size", "8M"))
	var runs [][]simulate.Result
	for _, cores := range []int{1, 8} {
		runtime.GOMAXPROCS(cores)
		results, err := simulator(t, w).RunAll(t.Context(), candidates)
		if err != nil {
			t.Fatal(err)
		}
		runs = append(runs, results)
	}
	if !reflect.DeepEqual(runs[0], runs[1]) {
		t.Error("one core and eight give different results")
	}
	for _, r := range runs[0] {
		sum := int64(0)
		for _, share := range r.Memory {
			sum += share.Bytes
		}
		if r.Hits == 0 || r.UserHits == 0 || sum != r.MemoryBytes {
			t.Errorf("%s: %d hits, %d user hits, and shares of %d in %d bytes", r.Engine, r.Hits, r.UserHits, sum, r.MemoryBytes)
		}
	}
}

func TestThrashingAPCIsExtrapolatedOnlyInSearches(t *testing.T) {
	w := &workload.Workload{Routes: make([]workload.Route, 1)}
	for i := range 1000 {
		w.Files = append(w.Files, workload.File{Path: strconv.Itoa(i), CachedBytes: 4240})
		w.Routes[0].Files = append(w.Routes[0].Files, uint32(i))
		w.Events = append(w.Events, workload.Event{Time: uint32(i)})
	}
	s, small := simulator(t, w), candidate(t, directives.Target{APC: directives.MustParseVersion("3.1.9")}, "apc.shm_size", "2M")
	whole, err := s.Run(t.Context(), small)
	if err != nil || whole.Extrapolated || whole.Misses != 1_000_000 {
		t.Fatalf("the whole replay has %d misses, %v", whole.Misses, err)
	}
	part, err := s.Try(t.Context(), small, workload.APC)
	if err != nil || !part.Extrapolated || len(part.Notes) == 0 || math.Abs(float64(part.CacheFull)/float64(whole.CacheFull)-1) > 0.01 {
		t.Errorf("the search counts %d of %d, with notes %q, %v", part.CacheFull, whole.CacheFull, part.Notes, err)
	}
}

func TestCancelledRunGivesNoResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := simulator(t, simtest.RandomWorkload(1, workload.OPcache))
	if _, err := s.Run(ctx, candidate(t, directives.Target{}, "opcache.enable", "1")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
