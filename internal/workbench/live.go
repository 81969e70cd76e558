package workbench

import (
	"context"
	"slices"
	"time"

	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

// WatchInterval is the pause between two readings of a server.
const WatchInterval = 2 * time.Second

const (
	// watchedSteps is five minutes of readings.
	watchedSteps = 150
	// leastSteps is the minute that a chart spans from the start, so that the first readings are not stretched over all of it.
	leastSteps = 30
	// listEvery is half a minute of readings. Listing the scripts costs the server far more than reading its counters.
	listEvery = 15
)

// Watch is the recent history of a running server.
type Watch struct {
	Status        *live.Status // the last reading that succeeded, if any did
	Lost          error        // why the last try failed, if it did
	OPcache, APCu Course

	// These come from the last reading with lists. That is renewed at once when the verdict changes.
	Listed   *live.Status
	Advice   *Advice
	Findings []rules.Finding

	state     verdict.State // by the counters alone
	sinceList int
}

// Next reads the server once more, and compares it with the files as they are saved.
func (w Watch) Next(ctx context.Context, d *Draft) Watch {
	next := w
	reading, err := live.WithoutLists(d.origin.Server).Read(ctx)
	if err == nil {
		next.Status = reading
		err = next.judge(ctx, d)
	}
	next.Lost = err
	before, now := w.counters(), next.counters()
	if before[0] != nil && now[0] != nil && w.sinceList == 0 && now[0].misses > before[0].misses {
		before[0].misses++ // listing the scripts counted as a miss, which on an idle server would show as a hit ratio of 0
	}
	next.OPcache, next.APCu = w.OPcache.extended(before[0], now[0]), w.APCu.extended(before[1], now[1])
	return next
}

func (w *Watch) judge(ctx context.Context, d *Draft) error {
	o := d.origin
	quick, err := verdict.Judge(ctx, verdict.Input{Reading: w.Status, Target: o.Request.Inputs.Target})
	w.sinceList++
	if err != nil || w.Advice != nil && quick.State == w.state && w.sinceList < listEvery {
		return err
	}
	listed, err := o.Server.Read(ctx)
	if err != nil {
		listed = w.Status // a long list may take too long, and the counters alone give a verdict
	}
	advice, err := Advise(ctx, d.saved(), listed, nil, nil)
	if err != nil {
		return err
	}
	w.Listed, w.Advice, w.state, w.sinceList = listed, advice, quick.State, 0
	w.Findings = status.Findings(listed, status.Options{Given: o.Request.Inputs.Target, Files: d.saved().files(), Levels: o.Project.Levels, Verdict: &advice.Result})
	return nil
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

// extended adds a step that ends now. Either reading may be missing.
func (c Course) extended(before, now *counters) Course {
	var step Activity
	if now != nil {
		c.MemoryBytes, step.UsedBytes = now.memory, now.used
	}
	// Counters that fall were zeroed within the step.
	if now != nil && before != nil && now.hits >= before.hits && now.misses >= before.misses {
		step.Hits, step.Misses = now.hits-before.hits, now.misses-before.misses
	}
	if c.Steps == nil {
		c.Steps = make([]Activity, leastSteps)
	}
	oldest := 0
	if len(c.Steps) >= watchedSteps || c.Steps[0] == (Activity{}) {
		oldest = 1
	}
	c.Steps = append(slices.Clone(c.Steps[oldest:]), step)
	c.To = time.Now().Unix()
	c.From = c.To - int64(len(c.Steps))*int64(WatchInterval/time.Second)
	return c
}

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
