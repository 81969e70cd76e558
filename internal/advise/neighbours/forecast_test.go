package neighbours

import (
	"strconv"
	"testing"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// A trace whose stores overflow a user cache of 1 MB, beside a log with a click each second.
func TestPredictedWipesLoseClicks(t *testing.T) {
	w := &workload.Workload{Header: workload.Header{Engine: workload.APCu}, Log: workload.Log{URLs: []string{"/abc"}, First: 1, Last: 100}}
	for i := range uint32(100) {
		w.Keys, w.Ops = append(w.Keys, strconv.Itoa(int(i))), append(w.Ops, workload.UserOp{Key: i, Bytes: 40_000})
		w.Events = append(w.Events, workload.Event{Time: 1 + i, ID: i, Kind: workload.Store})
		w.Log.Visits = append(w.Log.Visits, workload.Visit{Time: 1 + i, Status: 301})
	}
	roomy := BufferSettings{Cache: directives.Defaults(directives.Target{})}
	small, _ := roomy.With("apc.shm_size", "1M")
	f, err := WriteBuffer(t.Context(), WriteBufferInput{Workload: w, Current: roomy, Candidates: []BufferSettings{roomy, small}})
	if err != nil {
		t.Fatal(err)
	}
	if c := f.Candidates[0]; c.Wipes != 0 || c.LostClicks != 0 || c.Flushes != 3 {
		t.Errorf("with room: %+v", c)
	}
	if c := f.Candidates[1]; c.Wipes != 3 || c.LostClicks+c.UnflushedClicks != 100 || c.Flushes != 0 {
		t.Errorf("with 1 MB, which holds 25 entries: %+v", c)
	}
}

func TestPeriodicEventsStayInsideTheLog(t *testing.T) {
	got := withPeriodic([]uint32{130}, workload.Log{First: 100, Last: 220}, time.Minute)
	if len(got) != 3 || got[0] != 130 || got[1] != 160 || got[2] != 220 {
		t.Errorf("got %v", got)
	}
}
