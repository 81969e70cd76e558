package stampede

import (
	"slices"
	"testing"
	"time"

	"github.com/apctune/apctune/simulate/workload"
)

func steady(perSecond, seconds int) Traffic {
	traffic := Traffic{Entries: 1}
	for i := range perSecond * seconds {
		traffic.Requests = append(traffic.Requests, Request{Second: uint32(1_700_000_000 + i/perSecond)})
	}
	return traffic
}

// One URL at 20 requests a second for 600 s. A refresh of 2 s lets 40 clients through, and an entry expires 9 times.
func TestOneBusyURL(t *testing.T) {
	for name, c := range map[string]struct {
		handler Handler
		defense bool
		window  int64
		want    Result
	}{
		"no defense":                    {Shared, false, 30, Result{11600, 400, 40, 0, 0, 58}},
		"defense":                       {Shared, true, 30, Result{11951, 49, 40, 9 * 39, 9, 60}},
		"the window is too short":       {Shared, true, 1, Result{11780, 40 + 9*20, 40, 9 * 20, 9, 59.05}},
		"memcache ignores the defense":  {Memcache, true, 30, Result{11600, 400, 40, 0, 0, 58}},
		"APC counts twice, keeps rows":  {APC, true, 30, Result{11951, 49, 40, 2 * 9 * 39, 9, 596}},
		"each process queries":          {Process, false, 30, Result{11960, 4 * 10, 4, 0, 0, 58.8}},
		"a process never refreshes now": {Process, true, 30, Result{11992, 4 * 2, 4, 11992, 4, 597.8}},
	} {
		s := Settings{TTL: 58, SlamDefense: c.defense, SlamDefenseTTL: c.window, Refresh: 2 * time.Second, Handler: c.handler, Workers: 4}
		if got := Replay(steady(20, 600), s); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestTheWindowOpensAtTheFirstLookUpAfterExpiry(t *testing.T) {
	traffic := Traffic{Entries: 1, Requests: []Request{{Second: 0}, {Second: 1000}, {Second: 1001}}}
	got := Replay(traffic, Settings{TTL: 30, SlamDefense: true, SlamDefenseTTL: 5, Refresh: 2 * time.Second})
	if want := (Result{1, 2, 1, 1, 1, 999}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAProcessReplacesAnEntryThatItRefreshesLate(t *testing.T) {
	traffic := Traffic{Entries: 1, Requests: []Request{{Second: 0}, {Second: 100}, {Second: 200}}}
	got := Replay(traffic, Settings{TTL: 30, SlamDefense: true, Refresh: time.Second, Handler: Process})
	if got.BackendQueries != 3 || got.SlamStaleRefresh != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestTheRecommendedWindowCoversTheRefresh(t *testing.T) {
	s := Settings{TTL: 58, SlamDefenseTTL: 1, Refresh: 4200 * time.Millisecond}.Recommend()
	got := Replay(steady(10, 600), s)
	coldStart := int64(42)
	if s.SlamDefenseTTL != 9 || got.BackendQueries != coldStart+got.SlamStaleRefresh {
		t.Errorf("window %d gives %+v", s.SlamDefenseTTL, got)
	}
}

func TestTrafficPrefersURLsThenKeysThenRoutes(t *testing.T) {
	w := &workload.Workload{Events: []workload.Event{{Time: 1, ID: 7, Kind: workload.Request}}}
	expect := func(want Request) {
		t.Helper()
		if got := TrafficOf(w).Requests; !slices.Equal(got, []Request{want}) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	expect(Request{1, 7})
	w.Ops, w.Events = []workload.UserOp{{Key: 8}}, append(w.Events, workload.Event{Time: 2, Kind: workload.Get})
	expect(Request{2, 8})
	w.Log.Visits = []workload.Visit{{Time: 3, URL: 9}}
	expect(Request{3, 9})
}
