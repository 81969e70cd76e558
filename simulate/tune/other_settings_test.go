package tune

import (
	"fmt"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

func legacyAPC() directives.Values {
	return directives.Defaults(directives.Target{PHP: directives.MustParseVersion("5.3"), APC: directives.MustParseVersion("3.1.13")})
}

func TestATTLIsAdvisedOnlyIfItSavesAThird(t *testing.T) {
	for idleEntries, want := range map[int]int64{20: 0, 50: 7200} {
		w := withEntries(&workload.Workload{}, 100, megabyte)
		for i := range idleEntries {
			w.Events[i].Time = 1
		}
		if advice := tuneFrom(t, w, nil, Options{}); advice.Candidate.Values.Int(apcTTL) != want {
			t.Errorf("%d of 100 entries are idle: got %+v", idleEntries, advice.Changes)
		}
	}
}

func TestAPCsHintFollowsTheScriptsUpToItsLargestTable(t *testing.T) {
	for scripts, want := range map[int]int64{5000: 6000, 16_000: 19_000} {
		advice := mustTune(t, evenSite(scripts, 16*megabyte, 0), legacyAPC(), Options{SkipCurves: true})
		if advice.Candidate.Values.Int(filesHint) != want {
			t.Errorf("%d scripts: got %+v", scripts, advice.Changes)
		}
	}
}

func TestOnlyACapLowersTheStringsBuffer(t *testing.T) {
	w, start, only := evenSite(100, 100*megabyte, megabyte), settings{internedBuffer: "32"}, []string{internedBuffer}
	for maxMemory, want := range map[int64]int64{0: 32, 128 * megabyte: 24} {
		advice := tuneFrom(t, w, start, Options{Only: only, MaxMemory: maxMemory})
		if advice.Candidate.Values.Int(internedBuffer) != want {
			t.Errorf("a cap of %d bytes: got %+v", maxMemory, advice.Changes)
		}
	}
}

func TestADoubtedSizeIsRaisedUnlessTheSettingsAreNamed(t *testing.T) {
	below96 := func(values directives.Values, _ ...string) bool { return values.Int(opcacheMemory) < 96 }
	for want, only := range map[int64][]string{96: nil, 36: {opcacheMemory}} {
		advice := tuneFrom(t, evenSite(10, 20*megabyte, 0), settings{opcacheMemory: "16"}, Options{Doubted: below96, Only: only})
		if advice.Candidate.Values.Int(opcacheMemory) != want {
			t.Errorf("only %q: got %+v", only, advice.Changes)
		}
	}
}

// shopThenAdmin has two folders of 20 MB each. The shop gets 100 requests, and then the admin pages get theirs.
func shopThenAdmin(adminRequests int) *workload.Workload {
	w := &workload.Workload{Sizes: workload.Measured, Routes: make([]workload.Route, 2)}
	for route, folder := range []string{"shop", "admin"} {
		for n := range 100 {
			w.Routes[route].Files = append(w.Routes[route].Files, uint32(len(w.Files)))
			w.Files = append(w.Files, workload.File{Path: fmt.Sprintf("/%s/%d.php", folder, n), SourceBytes: 1000, CachedBytes: 20 * megabyte / 100})
		}
	}
	for n := range 100 + adminRequests {
		w.Events = append(w.Events, workload.Event{Time: 1000, ID: uint32(n / 100)})
	}
	return w
}

func TestAFilterThatCostsManyHitsIsOnlyMentioned(t *testing.T) {
	options := Options{MaxMemory: 32 * megabyte, SkipCurves: true}
	if advice := mustTune(t, shopThenAdmin(2), legacyAPC(), options); advice.Candidate.Values.Text(apcFilters) != "^/admin/" {
		t.Errorf("rare admin pages: got %+v", advice.Changes)
	}
	advice := mustTune(t, shopThenAdmin(5), legacyAPC(), options)
	if advice.Candidate.Values.Text(apcFilters) != "" {
		t.Errorf("busier admin pages: got %+v", advice.Changes)
	}
	wantRemark(t, advice, `With apc.filters="^/admin/" the cache is never full`)
}
