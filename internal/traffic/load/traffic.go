package load

import (
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// siteLog is one site's part of one log file.
type siteLog struct {
	keys        []string
	counts      []int // of requests, by key
	requests    iter.Seq[accesslog.Request]
	first, last uint32
	kinds       []uint32 // for each key, the index into traffic.kinds
}

// traffic is a site's requests for PHP, sorted into kinds.
type traffic struct {
	logs        []siteLog
	kinds       []estimate.Kind
	requests    int
	first, last uint32
}

// newTraffic numbers the kinds in sorted order, so that the order of lines and files does not matter.
func newTraffic(logs []siteLog) traffic {
	t := traffic{logs: logs, first: math.MaxUint32}
	var names []string
	for _, log := range logs {
		t.first, t.last = min(t.first, log.first), max(t.last, log.last)
		for _, key := range log.keys {
			name, _ := splitKey(key)
			names = append(names, name)
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for _, name := range names {
		host, url, _ := strings.Cut(name, " ")
		t.kinds = append(t.kinds, estimate.Kind{Host: strings.ToLower(host), URL: url})
	}
	for i := range logs {
		log := &logs[i]
		for id, key := range log.keys {
			name, _ := splitKey(key)
			kind, _ := slices.BinarySearch(names, name)
			log.kinds = append(log.kinds, uint32(kind))
			t.kinds[kind].Requests += log.counts[id]
			t.requests += log.counts[id]
		}
	}
	return t
}

// events merges the requests into a trace's other events. A request's ID is its kind, not yet its route.
func (t *traffic) events(trace []workload.Event) []workload.Event {
	all := func(yield func(workload.Event) bool) {
		for _, event := range trace {
			if event.Kind != workload.Request && !yield(event) {
				return
			}
		}
		for _, log := range t.logs {
			for request := range log.requests {
				if !yield(workload.Event{Time: request.Time, ID: log.kinds[request.Key]}) {
					return
				}
			}
		}
	}
	first, last := t.first, t.last
	if len(trace) > 0 {
		first, last = min(first, trace[0].Time), max(last, trace[len(trace)-1].Time)
	}
	return sortByTime(all, first, last, eventTime)
}

func eventTime(e workload.Event) uint32 { return e.Time }
