package stampede

import (
	"time"

	"github.com/apctune/apctune/simulate/workload"
)

// Traffic is the look-ups of a query cache, in time order.
type Traffic struct {
	Entries  int // each look-up names one of these
	Requests []Request
}

// Request is one look-up.
type Request struct {
	Second uint32 // Unix time
	Entry  uint32
}

// TrafficOf takes each distinct URL of the workload's log as an entry. Without a log it takes each key that the trace
// fetches, and failing that each route.
func TrafficOf(w *workload.Workload) Traffic {
	byURL, byKey, byRoute := Traffic{Entries: len(w.Log.URLs)}, Traffic{Entries: len(w.Keys)}, Traffic{Entries: len(w.Routes)}
	for _, visit := range w.Log.Visits {
		byURL.Requests = append(byURL.Requests, Request{visit.Time, visit.URL})
	}
	if len(byURL.Requests) > 0 {
		return byURL
	}
	for _, event := range w.Events {
		switch event.Kind {
		case workload.Get:
			byKey.Requests = append(byKey.Requests, Request{event.Time, w.Ops[event.ID].Key})
		case workload.Request:
			byRoute.Requests = append(byRoute.Requests, Request{event.Time, event.ID})
		}
	}
	if len(byKey.Requests) > 0 {
		return byKey
	}
	return byRoute
}

// spread yields each request's time and entry, with the requests of one second spaced evenly over it.
func (t Traffic) spread(yield func(time.Duration, uint32) bool) {
	for rest := t.Requests; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].Second == rest[0].Second {
			count++
		}
		start := time.Duration(rest[0].Second-t.Requests[0].Second) * time.Second
		for i, request := range rest[:count] {
			if !yield(start+time.Duration(i)*time.Second/time.Duration(count), request.Entry) {
				return
			}
		}
		rest = rest[count:]
	}
}
