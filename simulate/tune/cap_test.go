package tune

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
)

func TestACapInWhichPHPCannotStartIsRefused(t *testing.T) {
	s, err := simulate.New(evenSite(10, megabyte, 0))
	if err != nil {
		t.Fatal(err)
	}
	// PHP takes no size below 8 MB, and none that the strings buffer fills.
	for capMB, buffer := range map[int64]string{7: "1", 8: "8"} {
		values, err := directives.Defaults(directives.Target{}).With(internedBuffer, buffer)
		if err != nil {
			t.Fatal(err)
		}
		_, err = Run(t.Context(), s, simulate.Candidate{Values: values}, Options{MaxMemory: capMB * megabyte, SkipCurves: true})
		if err == nil || !strings.Contains(err.Error(), "too small") {
			t.Errorf("a cap of %d MB: got %v", capMB, err)
		}
	}
}

func TestACapHoldsEvenIfNoSizeIsHealthy(t *testing.T) {
	advice := tuneFrom(t, evenSite(300, megabyte, 0), settings{maxFiles: "200"}, Options{Only: []string{opcacheMemory}, MaxMemory: 64 * megabyte})
	if advice.Needs[0].Bytes != 0 || advice.Recommended.MemoryBytes != 64*megabyte {
		t.Errorf("got %+v for %+v", advice.Changes, advice.Needs)
	}
}

func TestUnderACapTheStringsBufferLeavesTheScriptsTheirRoom(t *testing.T) {
	advice := tuneFrom(t, evenSite(100, 112*megabyte, 11*megabyte), nil, Options{MaxMemory: 128 * megabyte})
	if len(advice.Changes) > 0 || !advice.Recommended.Healthy {
		t.Errorf("got %+v", advice.Changes)
	}
}

func TestACapNamesTheHeadroomThatIsLeft(t *testing.T) {
	needs109MB := evenSite(100, 100*megabyte, megabyte)
	wantRemark(t, tuneFrom(t, needs109MB, nil, Options{MaxMemory: 120 * megabyte}), "10% headroom in place of 20%")
}
