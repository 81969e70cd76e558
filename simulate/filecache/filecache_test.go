package filecache

import (
	"math"
	"slices"
	"testing"

	"github.com/apctune/apctune/simulate/workload"
)

func page(includes int, sourceKB int64) *workload.Workload {
	w := &workload.Workload{Routes: make([]workload.Route, 1), Events: []workload.Event{{Kind: workload.Request}}}
	for i := range includes {
		w.Files = append(w.Files, workload.File{Path: "/srv/index.php", SourceBytes: sourceKB << 10 / int64(includes)})
		w.Routes[0].Files = append(w.Routes[0].Files, uint32(i))
	}
	return w
}

// The times are milliseconds of CPU that php-cgi 8.2 took for each front page.
func TestFrontPagesAsMeasured(t *testing.T) {
	for name, c := range map[string]struct {
		page     *workload.Workload
		measured [3]float64
	}{
		"WordPress": {page(342, 6980), [3]float64{380, 564, 247}},
		"MediaWiki": {page(1085, 9651), [3]float64{485, 781, 337}},
	} {
		got := Compare(c.page)
		for i, outcome := range got.Outcomes {
			if saved := 1 - c.measured[i]/c.measured[0]; math.Abs(outcome.CPUSaved-saved) > 0.10 {
				t.Errorf("%s, %s: predicted a saving of %.2f, measured %.2f", name, outcome.Mode, outcome.CPUSaved, saved)
			}
		}
		if got.Recommended != FileCache {
			t.Errorf("%s: recommended %s", name, got.Recommended)
		}
	}
}

func TestCodeThatChangesForEachRequestGainsNothing(t *testing.T) {
	w := page(1, 100)
	w.Events = slices.Repeat([]workload.Event{{Kind: workload.Change}, {Kind: workload.Request}}, 5)
	if got := Compare(w); got.Recommended != NoCache || got.Outcomes[2].CPUSaved >= 0 {
		t.Errorf("got %+v", got)
	}
}

func TestEachTenantStoresItsOwnCopy(t *testing.T) {
	w := &workload.Workload{
		Files: []workload.File{
			{Path: "/home/a/index.php", UninternedBytes: 100}, {Path: "/home/a/admin/index.php", UninternedBytes: 4097},
			{Path: "/home/b/index.php", UninternedBytes: 100}, {Path: "/usr/share/lib.php", UninternedBytes: 8192},
		},
		Routes: []workload.Route{{Files: []uint32{0, 3, 3}}, {Files: []uint32{1, 3}}, {Host: "b.example", Files: []uint32{2, 3}}, {}},
	}
	got := Compare(w)
	if want := []Tenant{{"/home/a", 3, 5 * 4096}, {"b.example", 2, 3 * 4096}}; !slices.Equal(got.Tenants, want) || got.Outcomes[2].DiskBytes != 5*4096 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
