package tune

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/internal/simtest"
	"github.com/apctune/apctune/simulate/workload"
)

func mustTune(t *testing.T, w *workload.Workload, values directives.Values, options Options) Advice {
	t.Helper()
	s, err := simulate.New(w)
	if err != nil {
		t.Fatal(err)
	}
	options.Headroom = DefaultHeadroom
	advice, err := Run(t.Context(), s, simulate.Candidate{Values: values}, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range advice.Changes {
		if change.Reason == "" || len(options.Only) > 0 && !slices.Contains(options.Only, change.Name) {
			t.Errorf("unexplained or forbidden: %+v", change)
		}
	}
	return advice
}

func recording(t *testing.T, engine, name string) simtest.Recording {
	all := simtest.Recordings(t, engine)
	return all[slices.IndexFunc(all, func(r simtest.Recording) bool { return r.Name == name })]
}

func wantRemark(t *testing.T, advice Advice, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(advice.Remarks, "\n"), part) {
		t.Errorf("no remark with %q in %q", part, advice.Remarks)
	}
}

func TestAdviceLiesBetweenWhatReallyFailedAndWhatWorked(t *testing.T) {
	for _, engine := range []workload.Engine{workload.OPcache, workload.APC, workload.APCu} {
		setting := SizeSetting(engine)
		for _, r := range simtest.Recordings(t, string(engine)) {
			failed, worked := int64(0), int64(math.MaxInt32)<<20
			for _, run := range r.Runs {
				_, sized := run.Settings[setting]
				if len(run.Settings) > 1 || len(run.Settings) == 1 && !sized {
					continue
				}
				o, size := run.Observed, run.Values.Int(setting)
				if o["cache_full"]+o["user_cache_full"]+o["failed_stores"]+o["requests_ending_full"] > 0 {
					failed = max(failed, size)
				} else {
					worked = min(worked, size)
				}
			}
			// The tuner never lowers a size, so it has to start from one that is too small.
			small, err := r.Defaults.With(setting, map[workload.Engine]string{workload.OPcache: "9", workload.APC: "5M", workload.APCu: "1M"}[engine])
			if err != nil {
				t.Fatal(err)
			}
			only := mustTune(t, r.Workload, small, Options{Only: []string{setting}, SkipCurves: true})
			size := only.Candidate.Values.Int(setting)
			if size <= failed || size > worked*16/10 || !only.Recommended.Healthy {
				t.Errorf("%s: %d is advised; %d failed and %d worked", r.Name, size, failed, worked)
			}
			if all := mustTune(t, r.Workload, r.Defaults, Options{SkipCurves: true}); !all.Recommended.Healthy {
				t.Errorf("%s: %+v is not healthy", r.Name, all.Changes)
			}
		}
	}
}

func TestTightCap(t *testing.T) {
	r := recording(t, "opcache", "wp-shared-host")
	advice := mustTune(t, r.Workload, r.Defaults, Options{MaxMemory: 64 << 20})
	if advice.Recommended.MemoryBytes != 64<<20 || advice.Recommended.Healthy {
		t.Errorf("got %+v", advice.Changes)
	}
	wantRemark(t, advice, "With enough room it hits")

	r = recording(t, "apc", "wiki-host")
	advice = mustTune(t, r.Workload, r.Defaults, Options{MaxMemory: 22 << 20})
	if advice.Candidate.Values.Text(apcFilters) == "" || !advice.Recommended.Healthy || advice.Recommended.MemoryBytes != 22<<20 {
		t.Errorf("got %+v, %q", advice.Changes, advice.Remarks)
	}
}

func TestMemoryDoesNotMakeUpForKeys(t *testing.T) {
	r := recording(t, "opcache", "wp-shared-host")
	few, err := r.Defaults.With(maxFiles, "900")
	if err != nil {
		t.Fatal(err)
	}
	wantRemark(t, mustTune(t, r.Workload, few, Options{Only: []string{opcacheMemory}}), "opcache.max_accelerated_files=10000")
	if advice := mustTune(t, r.Workload, few, Options{}); !advice.Recommended.Healthy || advice.Current.Healthy {
		t.Errorf("got %+v", advice.Changes)
	}
}

func TestReleasesThatPileUp(t *testing.T) {
	r := recording(t, "opcache", "wp-releases")
	wantRemark(t, mustTune(t, r.Workload, r.Defaults, Options{}), "the 3 deploys")

	r = recording(t, "opcache", "wp-shared-host")
	if advice := mustTune(t, r.Workload, r.Defaults, Options{}); len(advice.Remarks) > 0 {
		t.Errorf("sites that run side by side are no releases: %q", advice.Remarks)
	}
	w, err := r.Workload.WithReleases(time.Hour, directives.Symlink)
	if err != nil {
		t.Fatal(err)
	}
	wantRemark(t, mustTune(t, w, r.Defaults, Options{}), "no size cures that")
}

func TestAnAmpleSizeStays(t *testing.T) {
	r := recording(t, "opcache", "wp-shared-host")
	ample := r.Defaults
	for name, value := range map[string]string{opcacheMemory: "1024", internedBuffer: "64", maxFiles: "1000000"} {
		ample, _ = ample.With(name, value)
	}
	if advice := mustTune(t, r.Workload, ample, Options{}); len(advice.Changes) > 0 {
		t.Errorf("got %+v", advice.Changes)
	}
}

func TestTheCurveAgreesWithTheNeedUnderACap(t *testing.T) {
	r := recording(t, "opcache", "wp-shared-host")
	need := mustTune(t, r.Workload, r.Defaults, Options{MaxMemory: 100 << 20}).Needs[0]
	for _, point := range need.Curve {
		if point.Healthy != (point.MemoryBytes >= need.Bytes) {
			t.Errorf("the need is %d, but %+v", need.Bytes, point)
		}
	}
}

// churn stores large entries that expire. A smaller cache sweeps sooner, so it can survive where a larger one does not.
func churn(seed uint64) *workload.Workload {
	random := rand.New(rand.NewPCG(seed, 1))
	w := &workload.Workload{}
	for i := range uint32(80) {
		w.Keys = append(w.Keys, strconv.Itoa(int(i)))
		w.Ops = append(w.Ops, workload.UserOp{Key: i, Bytes: random.Uint32N(3 << 20), TTL: 1 + random.Int32N(20)})
		w.Events = append(w.Events, workload.Event{Time: 1000 + i, ID: i, Kind: workload.Store})
	}
	return w
}

func TestTheNeedIsAboveSizesThatAreHealthyByLuck(t *testing.T) {
	values, err := directives.Defaults(directives.Target{APCu: directives.MustParseVersion("5.1.22")}).With(apcTTL, "3600")
	if err != nil {
		t.Fatal(err)
	}
	lucky := 0
	for seed := range uint64(30) {
		s, err := simulate.New(churn(seed))
		if err != nil {
			t.Fatal(err)
		}
		search := &tuner{ctx: t.Context(), simulator: s, current: simulate.Candidate{Values: values}, Options: Options{Headroom: DefaultHeadroom}}
		c := search.cacheOf(workload.APCu)
		least := c.leastHealthySize(values)
		if !c.healthy(values, least) || !c.healthy(values, c.advisedFor(least)) {
			t.Errorf("seed %d: %d MB or the advice for it is not healthy", seed, least)
		}
		if ample, result := c.runWithAmpleMemory(values); c.bisect(values, 0, ample, result.PeakBytes/megabyte+1) < least {
			lucky++
		}
	}
	if lucky == 0 {
		t.Error("no workload had a healthy size below its need, so the sizes above it were not tried")
	}
}
