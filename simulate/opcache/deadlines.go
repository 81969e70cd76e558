package opcache

import (
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// deadlines recovers what the fast path skips. Every timestamp check moves a script's deadline, but the deadline
// matters only once the file changes; so it is worked out then, from the requests that used the script.
type deadlines struct {
	*cache
	uses  []bool // by route, for the file in hand
	known map[history]int64
	time  uint32 // of the changes that known is for
	index int
}

// history is all that a deadline depends on. A deploy changes many files that have the same.
type history struct {
	audience int
	storedAt int64
}

func newDeadlines(c *cache) *deadlines {
	return &deadlines{cache: c, uses: make([]bool, len(c.routes)), known: map[history]int64{}}
}

// catchUp sets the deadline of a script whose file is about to change, in the event at that index.
func (d *deadlines) catchUp(id uint32, index int) {
	s, f := &d.scripts[id], &d.files[id]
	events := d.workload.Events
	if index != d.index+1 || events[index].Time != d.time {
		clear(d.known)
	}
	d.index, d.time = index, events[index].Time
	// A relative include may bypass the cache, so those scripts are checked request by request instead.
	if !d.ValidateTimestamps || d.RevalidateFreq == 0 || !s.valid || s.mtime != d.sources[id].mtime || f.Relative {
		return
	}
	key := history{f.audience, s.storedAt}
	deadline, isKnown := d.known[key]
	if !isKnown {
		d.markUses(f.audience, true)
		deadline = d.replayChecks(events[:index], s.storedAt)
		d.markUses(f.audience, false)
		d.known[key] = deadline
	}
	s.deadline = deadline
}

func (d *deadlines) markUses(audience int, uses bool) {
	for _, route := range d.audience[audience] {
		d.uses[route] = uses
	}
}

func (d *deadlines) replayChecks(past []workload.Event, storedAt int64) int64 {
	// A use after a pause longer than the interval is always a check, so history before the last pause is irrelevant.
	checked := int64(d.time)
	for checked > storedAt {
		earlier := d.firstUse(past, checked-d.RevalidateFreq, checked-1)
		if earlier == never {
			break
		}
		checked = earlier
	}
	deadline := max(checked-1, storedAt+d.RevalidateFreq)
	for {
		if checked = d.firstUse(past, deadline+1, int64(d.time)); checked == never {
			return deadline
		}
		deadline = checked + d.RevalidateFreq
	}
}

// firstUse gives the time of the first request for the file in hand between two seconds, both included.
func (d *deadlines) firstUse(past []workload.Event, from, to int64) int64 {
	if from > to {
		return never
	}
	if from > 0 {
		past = past[timeline.After(past, uint32(from-1)):]
	}
	for _, event := range past {
		if int64(event.Time) > to {
			break
		}
		if event.Kind == workload.Request && d.uses[event.ID] {
			return int64(event.Time)
		}
	}
	return never
}
