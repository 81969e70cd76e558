package realpath

import (
	"context"

	"github.com/apctune/apctune/simulate/workload"
)

// Settings is one candidate.
type Settings struct {
	Size    int64 // realpath_cache_size in bytes; 0 turns the cache off
	TTL     int64 // realpath_cache_ttl in seconds; 0 never expires
	Workers int   // they take requests in turn

	ProcessPerRequest bool // plain CGI: every request starts with an empty cache
}

// Result is summed over all workers.
type Result struct {
	Counters
	MemoryBytes int64 `json:"memory_bytes"` // each worker at its fullest
}

// Replay sends every include of the workload through the cache. Links is as for Needed.
func Replay(ctx context.Context, w *workload.Workload, links Links, s Settings) (Result, error) {
	return replay(ctx, w, links, s, (*worker).serveFast)
}

func replay(ctx context.Context, w *workload.Workload, links Links, s Settings, serve func(*worker, request) Counters) (Result, error) {
	p, routes := compile(w, links)
	requests, workers := requestsOf(w), max(s.Workers, 1)
	var result Result
	for first := range min(workers, len(requests)) {
		one := worker{cache: cache{entries: p.entries, limit: s.Size, ttl: s.TTL}, routes: routes, last: make([]outcome, len(routes))}
		var peak int64
		for i := first; i < len(requests); i += workers {
			if err := ctx.Err(); err != nil {
				return Result{}, err
			}
			if s.ProcessPerRequest || requests[i].resets != one.resets {
				one.restart(requests[i].resets)
			}
			result.add(serve(&one, requests[i]))
			peak = max(peak, one.used)
		}
		result.MemoryBytes += peak
	}
	return result, nil
}

// request also counts the resets before it, each of which empties the workers' caches.
type request struct{ time, route, resets uint32 }

func requestsOf(w *workload.Workload) []request {
	var requests []request
	var resets uint32
	for _, event := range w.Events {
		switch {
		case event.Kind == workload.Request:
			requests = append(requests, request{event.Time, event.ID, resets})
		case event.Kind == workload.Restart, event.Kind == workload.Reset && w.Header.Engine == workload.OPcache:
			resets++
		}
	}
	return requests
}

type worker struct {
	cache
	resets uint32
	routes [][]int32
	last   []outcome // by route
}

// outcome is a request that left the cache as it was, and so repeats until an entry that it saw expires.
type outcome struct {
	Counters
	known          bool
	changes, until int64
}

func (w *worker) restart(resets uint32) {
	w.resets = resets
	w.clear()
	clear(w.last)
}

func (w *worker) serve(r request) (count Counters) {
	for _, id := range w.routes[r.route] {
		w.include(id, int64(r.time), &count)
	}
	return count
}

// serveFast gives the counters of serve. Other routes' entries cannot turn a hit into a miss, but may do the reverse.
func (w *worker) serveFast(r request) Counters {
	last := &w.last[r.route]
	if last.known && int64(r.time) <= last.until && (last.Misses == 0 || last.changes == w.changes) {
		return last.Counters
	}
	before := w.changes
	w.horizon = never
	count := w.serve(r)
	*last = outcome{count, before == w.changes, w.changes, w.horizon}
	return count
}
