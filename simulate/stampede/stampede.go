// Package stampede models the rush on a database when an entry of mysqlnd_qc's query cache expires.
//
// The handlers' quirks were read from the source of mysqlnd_qc 1.2.0. None was checked against the running extension.
package stampede

import (
	"math"
	"time"
)

// Handler is where the cached results are kept.
type Handler string

// The handlers that can be replayed.
const (
	Shared   Handler = "shared"   // one cache, with slam defense as it is meant to work
	Process  Handler = "process"  // mysqlnd_qc's default: a cache in each worker
	APC      Handler = "apc"      // shared, but a refresh keeps the old rows
	Memcache Handler = "memcache" // shared, with no slam defense
)

// Settings is one candidate.
type Settings struct {
	TTL            int64 // mysqlnd_qc.ttl, in seconds
	SlamDefense    bool
	SlamDefenseTTL int64

	Refresh time.Duration // how long the query takes
	Handler Handler       // Shared if empty
	Workers int           // for Process; they take requests in turn
}

// Result holds the counters of one replay. The two slam counters count as the handler's own do.
type Result struct {
	Hits             int64   `json:"hits"`
	BackendQueries   int64   `json:"backend_queries"`
	PeakRefreshes    int     `json:"peak_refreshes"` // the most queries running at once
	SlamStaleHit     int64   `json:"slam_stale_hit"`
	SlamStaleRefresh int64   `json:"slam_stale_refresh"`
	OldestSeconds    float64 `json:"oldest_data_seconds"` // since the query that fetched it ended
}

// Recommend turns slam defense on, with a stale window of at least twice the refresh, since a busy database is slower.
func (s Settings) Recommend() Settings {
	s.SlamDefense = true
	s.SlamDefenseTTL = max(s.SlamDefenseTTL, 1, int64(math.Ceil(2*s.Refresh.Seconds())))
	return s
}

// Replay starts with an empty cache.
func Replay(traffic Traffic, s Settings) Result {
	c := cache{Settings: s}
	if s.Handler == Process {
		c.replayPerProcess(traffic)
	} else {
		c.SlamDefense = s.SlamDefense && s.Handler != Memcache
		c.replayShared(traffic)
	}
	return c.result
}

type record struct {
	stored, marked bool // marked: some client is refreshing it
	fetched        time.Duration
	deadline       time.Duration
	markEnds       time.Duration
}

type query struct {
	entry uint32
	ends  time.Duration
}

type cache struct {
	Settings
	running []query // every query takes as long, so they end in this order
	result  Result
}

func (c *cache) replayShared(traffic Traffic) {
	records := make([]record, traffic.Entries)
	for now, entry := range traffic.spread {
		for _, done := range c.finished(now) {
			c.store(&records[done.entry], done.ends)
		}
		r := &records[entry]
		switch {
		case r.stored && c.clock(now) <= r.deadline:
			c.serve(r, now)
		case !r.stored || !c.SlamDefense:
			c.query(entry, now)
		case !r.marked:
			r.marked, r.markEnds = true, c.after(now, c.SlamDefenseTTL)
			c.result.SlamStaleRefresh++
			c.query(entry, now)
		case c.clock(now) <= r.markEnds:
			c.serveStale(r, now)
		default:
			c.query(entry, now)
		}
	}
}

// replayPerProcess stores each result at once, because its worker serves nobody else until the query has ended.
func (c *cache) replayPerProcess(traffic Traffic) {
	type slot struct{ worker, entry uint32 }
	records := map[slot]record{}
	workers, turn := max(c.Workers, 1), 0
	for now, entry := range traffic.spread {
		c.finished(now)
		at := slot{uint32(turn % workers), entry}
		turn++
		r, ends := records[at], now+c.Refresh
		switch {
		case r.marked:
			c.serveStale(&r, now)
		case r.stored && c.SlamDefense: // the handler never tests the deadline here
			r.marked = true
			c.result.SlamStaleRefresh++
			c.query(entry, now)
			if c.clock(ends) > r.deadline {
				c.store(&r, ends)
			}
		case r.stored && c.clock(now) <= r.deadline:
			c.serve(&r, now)
		default:
			c.query(entry, now)
			c.store(&r, ends)
		}
		records[at] = r
	}
	c.result.PeakRefreshes = min(c.result.PeakRefreshes, workers)
}

func (c *cache) query(entry uint32, now time.Duration) {
	c.running = append(c.running, query{entry, now + c.Refresh})
	c.result.BackendQueries++
	c.result.PeakRefreshes = max(c.result.PeakRefreshes, len(c.running))
}

// finished takes the queries that have ended off the running list.
func (c *cache) finished(now time.Duration) (done []query) {
	count := 0
	for count < len(c.running) && c.running[count].ends <= now {
		count++
	}
	done, c.running = c.running[:count], c.running[count:]
	return done
}

func (c *cache) store(r *record, now time.Duration) {
	keepsOldRows := c.Handler == APC && r.marked && c.clock(now) <= r.markEnds
	if !keepsOldRows {
		r.fetched = now
	}
	r.stored, r.marked, r.deadline = true, false, c.after(now, c.TTL)
}

func (c *cache) serve(r *record, now time.Duration) {
	c.result.Hits++
	c.result.OldestSeconds = max(c.result.OldestSeconds, (now - r.fetched).Round(time.Millisecond).Seconds())
}

func (c *cache) serveStale(r *record, now time.Duration) {
	c.serve(r, now)
	c.result.SlamStaleHit++
	if c.Handler == APC {
		c.result.SlamStaleHit++ // counted at the look-up and again with the run-time statistics
	}
}

// clock is the time as the handler reads it: the real ones have whole seconds.
func (c *cache) clock(now time.Duration) time.Duration {
	if c.Handler == Shared || c.Handler == "" {
		return now
	}
	return now.Truncate(time.Second)
}

func (c *cache) after(now time.Duration, seconds int64) time.Duration {
	return c.clock(now) + time.Duration(min(seconds, math.MaxUint32))*time.Second
}
