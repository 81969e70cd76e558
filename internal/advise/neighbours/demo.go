package neighbours

import (
	"math/rand/v2"
	"strconv"

	"github.com/apctune/apctune/simulate/workload"
)

const demoFormat = "generated"

// DemoLinks is an invented hour of a busy URL shortener, with two restarts of PHP. The recorded demo has no redirects,
// and too few requests for two to overlap.
func DemoLinks() *workload.Workload {
	const start, seconds, links = 1_700_000_000, 3600, 300
	w := &workload.Workload{Sizes: workload.Assumed, Routes: make([]workload.Route, 1)}
	w.Log = workload.Log{Formats: []string{demoFormat}, First: start, Last: start + seconds - 1}
	for link := range links {
		w.Log.URLs = append(w.Log.URLs, "/"+strconv.Itoa(link))
	}
	random := rand.New(rand.NewPCG(1, 2))
	popularity := rand.NewZipf(random, 1.6, 1, links-1)
	for now := w.Log.First; now <= w.Log.Last; now++ {
		if elapsed := now - start; elapsed == 1000 || elapsed == 2500 {
			w.Events = append(w.Events, workload.Event{Time: now, Kind: workload.Restart})
		}
		for range 1 + random.IntN(15) {
			w.Log.Visits = append(w.Log.Visits, workload.Visit{Time: now, URL: uint32(popularity.Uint64()), Status: 301})
			w.Events = append(w.Events, workload.Event{Time: now, Kind: workload.Request})
		}
	}
	w.Log.Entries = len(w.Log.Visits)
	return w
}
