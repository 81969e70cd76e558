package tune

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// evenSite has scripts of one size, and loads all of them in each of three hourly requests.
func evenSite(scripts int, codeBytes, stringBytes int64) *workload.Workload {
	w := &workload.Workload{Sizes: workload.Measured, Routes: make([]workload.Route, 1)}
	for i := range scripts {
		w.Files = append(w.Files, workload.File{Path: fmt.Sprintf("/srv/app/f%d.php", i), SourceBytes: 1000,
			CachedBytes: codeBytes / int64(scripts), InternedBytes: stringBytes / int64(scripts)})
		w.Routes[0].Files = append(w.Routes[0].Files, uint32(i))
	}
	for hour := range uint32(3) {
		w.Events = append(w.Events, workload.Event{Time: 3600 * (hour + 1)})
	}
	return w
}

// withEntries ends a workload with stores into the user cache, each under a key of its own.
func withEntries(w *workload.Workload, entries, bytesEach uint32) *workload.Workload {
	for i := range entries {
		w.Keys = append(w.Keys, fmt.Sprint("key", i))
		w.Ops = append(w.Ops, workload.UserOp{Key: i, Bytes: bytesEach})
		w.Events = append(w.Events, workload.Event{Time: 20_000, ID: i, Kind: workload.Store})
	}
	return w
}

type settings = map[string]string

// tuneFrom starts from the defaults of PHP 8.4 with APCu 5.1.22, and the given settings.
func tuneFrom(t *testing.T, w *workload.Workload, start settings, options Options) Advice {
	t.Helper()
	values := directives.Defaults(directives.Target{PHP: directives.MustParseVersion("8.4"), APCu: directives.MustParseVersion("5.1.22")})
	for name, text := range start {
		var err error
		values, err = values.With(name, text)
		if err != nil {
			t.Fatal(err)
		}
	}
	options.SkipCurves = true
	return mustTune(t, w, values, options)
}

func TestEachLimitGetsItsHeadroom(t *testing.T) {
	needs109MB := evenSite(100, 100*megabyte, megabyte)
	manyStrings := evenSite(100, 112*megabyte, 11*megabyte)
	needs21MBOfEntries := func() *workload.Workload { return withEntries(evenSite(10, megabyte, 0), 20, megabyte) }
	for name, c := range map[string]struct {
		workload    *workload.Workload
		start, want settings
		options     Options
	}{
		"memory with 20% to spare": {workload: needs109MB, start: settings{opcacheMemory: "131"}},
		"memory with less":         {workload: needs109MB, start: settings{opcacheMemory: "130"}, want: settings{opcacheMemory: "144"}},
		"keys with 20% to spare":   {workload: evenSite(385, megabyte, 0), start: settings{maxFiles: "463"}},
		"keys with less":           {workload: evenSite(386, megabyte, 0), start: settings{maxFiles: "463"}, want: settings{maxFiles: "10000"}},
		"strings with less":        {workload: evenSite(100, megabyte, 7*megabyte), want: settings{internedBuffer: "11"}},
		"strings alone, with room in memory": {workload: manyStrings, start: settings{opcacheMemory: "256"},
			options: Options{Only: []string{internedBuffer}}, want: settings{internedBuffer: "18"}},
		"strings alone, which would push scripts out": {workload: manyStrings, options: Options{Only: []string{internedBuffer}}},

		"two entries to a slot": {workload: withEntries(&workload.Workload{}, 2*1031, 8), start: settings{entriesHint: "1000"}},
		"more entries to a slot": {workload: withEntries(&workload.Workload{}, 2*1031+1, 8), start: settings{entriesHint: "1000"},
			want: settings{entriesHint: "3000"}},

		"a cap shrinks both caches alike": {workload: needs21MBOfEntries(), start: settings{shmSize: "64M"},
			options: Options{MaxMemory: 96 * megabyte}, want: settings{opcacheMemory: "64", shmSize: "32M"}},
		"a cap counts the cache that may not change": {workload: needs21MBOfEntries(), start: settings{shmSize: "64M"},
			options: Options{MaxMemory: 168 * megabyte, Only: []string{shmSize}}, want: settings{shmSize: "40M"}},
	} {
		t.Run(name, func(t *testing.T) {
			got := settings{}
			for _, change := range tuneFrom(t, c.workload, c.start, c.options).Changes {
				got[change.Name] = change.To
			}
			if !maps.Equal(got, c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestTheNeedOfAnEstimateSpansItsBounds(t *testing.T) {
	w := evenSite(100, 50*megabyte, 0)
	w.Sizes, w.Low, w.High = workload.Estimated, evenSite(100, 20*megabyte, 0), evenSite(100, 200*megabyte, 0)
	advice := tuneFrom(t, w, nil, Options{})
	// An empty cache takes almost 9 MB, for its strings buffer and its key table.
	if need := advice.Needs[0]; need.Bytes != 59*megabyte || need.Range != [2]int64{29 * megabyte, 209 * megabyte} {
		t.Errorf("got %+v", need)
	}
	wantRemark(t, advice, "may be up to 209 MB")
}

func TestDeploysThatLeaveLittleBehindDoNotPileUp(t *testing.T) {
	// Two deploys add two copies of the code to a cache that starts at almost 9 MB.
	for codeMB, pilesUp := range map[int64]bool{1: false, 2: true} {
		w, err := evenSite(10, codeMB*megabyte, 0).WithReleases(time.Hour, directives.Symlink)
		if err != nil {
			t.Fatal(err)
		}
		remarks := tuneFrom(t, w, nil, Options{}).Remarks
		if strings.Contains(strings.Join(remarks, ""), "pile up") != pilesUp {
			t.Errorf("%d MB of code: got %q", codeMB, remarks)
		}
	}
}

func TestWhichResultIsBetterInTooLittleMemory(t *testing.T) {
	best := simulate.Result{HitRatio: 0.8, FailedStores: 5}
	for name, c := range map[string]struct {
		engine workload.Engine
		result simulate.Result
		want   bool
	}{
		"more hits":                     {workload.APC, simulate.Result{HitRatio: 0.802, FailedStores: 5}, true},
		"hardly more hits":              {workload.APC, simulate.Result{HitRatio: 0.8005, FailedStores: 5}, false},
		"more hits, fewer failures":     {workload.APC, simulate.Result{HitRatio: 0.9, FailedStores: 4}, true},
		"more hits, but APC fails more": {workload.APC, simulate.Result{HitRatio: 0.9, FailedStores: 6}, false},
		"more hits, APCu fails more":    {workload.APCu, simulate.Result{HitRatio: 0.9, FailedStores: 6}, true},
		"healthy with the same hits":    {workload.APC, simulate.Result{HitRatio: 0.8, Healthy: true}, true},
		"healthy with fewer hits":       {workload.APC, simulate.Result{HitRatio: 0.7, Healthy: true}, false},
		"does not start":                {workload.OPcache, simulate.Result{HitRatio: 1, Refusal: "too small"}, false},
	} {
		if got := new(tuner).cacheOf(c.engine).isBetter(c.result, best); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestTheAdvisedSizeItselfIsReplayed(t *testing.T) {
	// This workload is healthy in 20 MB and in the other sizes tried above it, but not in the 24 MB that would be advised.
	advice := tuneFrom(t, churn(1081), settings{shmSize: "1M", apcTTL: "3600"}, Options{Only: []string{shmSize}})
	if advice.Needs[0].Bytes <= 24*megabyte || !advice.Recommended.Healthy {
		t.Errorf("got %+v for %+v", advice.Changes, advice.Needs)
	}
}
