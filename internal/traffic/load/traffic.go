package load

import (
	"iter"
	"math"
	"runtime/debug"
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
	drain       iter.Seq[accesslog.Request] // the same requests for the last time; nil if they are needed again
	first, last uint32
	kinds       []uint32 // for each key, the index into traffic.kinds
}

// traffic is a site's requests for PHP, sorted into kinds.
type traffic struct {
	logs        []siteLog
	kinds       []estimate.Kind
	requests    int
	first, last uint32

	mostRequests, thinned int
}

// newTraffic numbers the kinds in sorted order, so that the order of lines and files does not matter.
func newTraffic(logs []siteLog) traffic {
	t := traffic{logs: logs, first: math.MaxUint32, mostRequests: maxRequests}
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
	first, last := t.first, t.last
	if len(trace) > 0 {
		first, last = min(first, trace[0].Time), max(last, trace[len(trace)-1].Time)
	}
	return sortByTime(t.unsorted(trace, false), t.unsorted(trace, true), first, last, eventTime)
}

// unsorted yields the events file by file. On the last pass, the logs' memory is given back as the events take its place.
func (t *traffic) unsorted(trace []workload.Event, lastPass bool) iter.Seq[workload.Event] {
	const giveBackEvery = 1 << 22
	return func(yield func(workload.Event) bool) {
		for _, event := range trace {
			if event.Kind != workload.Request && !yield(event) {
				return
			}
		}
		thinner, seen := newThinner(t), 0
		for _, log := range t.logs {
			requests := log.requests
			if lastPass && log.drain != nil {
				requests = log.drain
			}
			for request := range requests {
				event := workload.Event{Time: request.Time, ID: log.kinds[request.Key]}
				if (thinner == nil || thinner.keeps(event)) && !yield(event) {
					return
				}
				seen++
				if lastPass && seen%giveBackEvery == 0 {
					debug.FreeOSMemory()
				}
			}
		}
		if thinner != nil {
			t.thinned = thinner.dropped
		}
	}
}

// maxRequests is the most requests that are replayed one by one. Their events take 860 MB.
const maxRequests = 75_000_000

// thinner leaves out some of the requests that repeat one of the same second. A repeat loads no new script and comes
// at no new time, so the cache fills just as it would.
type thinner struct {
	oneIn   int
	latest  []uint32 // by kind: the time of its latest request
	repeats int
	dropped int
}

// newThinner gives nil if all requests can be kept.
func newThinner(t *traffic) *thinner {
	if t.requests <= t.mostRequests {
		return nil
	}
	return &thinner{oneIn: t.requests/t.mostRequests + 1, latest: make([]uint32, len(t.kinds))}
}

func (t *thinner) keeps(event workload.Event) bool {
	if t.latest[event.ID] != event.Time {
		t.latest[event.ID] = event.Time
		return true
	}
	t.repeats++
	if t.repeats%t.oneIn == 0 {
		return true
	}
	t.dropped++
	return false
}

func eventTime(e workload.Event) uint32 { return e.Time }
