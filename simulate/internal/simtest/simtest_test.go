package simtest

import (
	"encoding/json"
	"maps"
	"reflect"
	"testing"

	"github.com/apctune/apctune/simulate/workload"
)

func TestCountersKeepNumbersAndTruthValues(t *testing.T) {
	var got Counters
	err := json.Unmarshal([]byte(`{"hits": 3, "full": true, "pending": false, "name": "x", "list": [1]}`), &got)
	if want := (Counters{"hits": 3, "full": 1, "pending": 0}); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

// A model that is compared with no counter, or under other settings than the engine had, would pass for nothing.
func TestEveryRunHasCountersAndItsSettings(t *testing.T) {
	for _, recording := range Recordings(t, "opcache") {
		for _, run := range recording.Runs {
			if run.Observed["hits"]+run.Observed["misses"] == 0 {
				t.Errorf("%s has no counters", run.Name)
			}
			for name, value := range run.Settings {
				if got := run.Values.Reading(name).Raw; got != value {
					t.Errorf("%s: %s is %q", run.Name, name, got)
				}
			}
		}
	}
}

func TestASeedFixesARandomWorkload(t *testing.T) {
	first := RandomWorkload(1, workload.APC)
	if !reflect.DeepEqual(first, RandomWorkload(1, workload.APC)) {
		t.Error("one seed gave two workloads")
	}
	if reflect.DeepEqual(first, RandomWorkload(2, workload.APC)) {
		t.Error("two seeds gave one workload")
	}
}
