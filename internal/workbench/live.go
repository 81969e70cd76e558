package workbench

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

// WatchInterval is the pause between two readings of a server.
const WatchInterval = 2 * time.Second

// watchedSteps is five minutes of readings.
const watchedSteps = 150

// Watch is the recent history of a running server.
type Watch struct {
	Status        *live.Status // the last reading that succeeded, if any did
	Lost          error        // why the last try failed, if it did
	Findings      []rules.Finding
	OPcache, APCu Course

	times []time.Time
}

// Next reads the server once more, and compares it with the files as they are saved.
func (w Watch) Next(ctx context.Context, d *Draft) Watch {
	o := d.origin
	reading, err := o.Server.Read(ctx)
	next := Watch{Status: w.Status, Lost: err, times: append(recent(w.times), time.Now())}
	if err == nil {
		var files *directives.Config
		if len(o.Ini) > 0 {
			files = d.saved().Installation.Config
		}
		next.Status, next.Findings = reading, status.Findings(reading, status.Options{Given: o.Request.Inputs.Target, Files: files, Levels: o.Project.Levels})
	}
	span := time.Since(next.times[0]).Round(time.Second)
	before, now := w.counters(), next.counters()
	next.OPcache, next.APCu = w.OPcache.extended(span, before[0], now[0]), w.APCu.extended(span, before[1], now[1])
	return next
}

type counters struct{ memory, used, hits, misses int64 }

// counters gives those of OPcache and APCu, and nil for one that the last try did not read.
func (w Watch) counters() (both [2]*counters) {
	if w.Status == nil || w.Lost != nil {
		return both
	}
	if o := w.Status.OPcache; o != nil {
		both[0] = &counters{o.MemoryBytes, o.MemoryBytes - o.FreeBytes, o.Hits, o.Misses}
	}
	if a := w.Status.APCu; a != nil {
		both[1] = &counters{a.MemoryBytes, a.UsedBytes, a.Hits, a.Misses}
	}
	return both
}

func (c Course) extended(span time.Duration, before, now *counters) Course {
	c.Span, c.Used, c.HitRatio = span, recent(c.Used), recent(c.HitRatio)
	if now == nil {
		c.Used, c.HitRatio = append(c.Used, math.NaN()), append(c.HitRatio, math.NaN())
		return c
	}
	if before == nil {
		before = now
	}
	c.MemoryBytes = now.memory
	c.add(now.used, now.hits-before.hits, now.misses-before.misses)
	return c
}

// recent copies the steps that stay when one is added.
func recent[T any](steps []T) []T { return slices.Clone(steps[max(len(steps)-watchedSteps+1, 0):]) }

// Gauge is how much of something limited is in use.
type Gauge struct {
	Name        string
	Used, Limit int64
	InBytes     bool
}

// Gauges lists what can run out in the last reading.
func (w Watch) Gauges() (gauges []Gauge) {
	if o := w.Status.OPcache; o != nil {
		gauges = append(gauges, Gauge{"OPcache memory", o.MemoryBytes - o.FreeBytes, o.MemoryBytes, true},
			Gauge{"Interned strings", o.InternedUsedBytes, o.InternedBytes, true}, Gauge{"Keys", o.Keys, o.MaxKeys, false},
			Gauge{"JIT", o.JITUsedBytes, o.JITBytes, true})
	}
	if a := w.Status.APCu; a != nil {
		gauges = append(gauges, Gauge{"APCu memory", a.UsedBytes, a.MemoryBytes, true})
	}
	if r := w.Status.Realpath; r != nil {
		gauges = append(gauges, Gauge{"Realpath cache", r.UsedBytes, r.MemoryBytes, true})
	}
	return slices.DeleteFunc(gauges, func(g Gauge) bool { return g.Limit == 0 })
}
