package page

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/simulate/timeline"
)

func TestChangesAreSpeltForTheirFiles(t *testing.T) {
	got := changeBlocks([]verdict.Change{
		{Name: "opcache.memory_consumption", To: "256", File: "conf.d/a.ini"},
		{Name: "realpath_cache_size", To: "4M", File: "www.conf", PoolKey: "php_value[realpath_cache_size]"},
		{Name: "apc.filters", To: "^/a;b", File: "conf.d/a.ini"},
	})
	want := []render.Block{
		render.Heading("Set this in conf.d/a.ini, then restart PHP:"), render.Code{"opcache.memory_consumption=256", `apc.filters="^/a;b"`},
		render.Heading("And in www.conf:"), render.Code{"php_value[realpath_cache_size] = 4M"},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAStepWithoutRequestsIsAGapInTheHitRatio(t *testing.T) {
	used, ratios := resample([]timeline.Sample{
		{Time: 10, UsedBytes: 1, Hits: 1, Misses: 3}, {Time: 20, UsedBytes: 1, Hits: 1, Misses: 3}, {Time: 29, UsedBytes: 2, Hits: 5, Misses: 3},
	}, 10, 10)
	if !slices.Equal(used, []float64{1, 1, 2}) || ratios[0] != 0.25 || !math.IsNaN(ratios[1]) || ratios[2] != 1 {
		t.Errorf("used %v, ratios %v", used, ratios)
	}
}
