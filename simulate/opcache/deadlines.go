package opcache

import (
	"cmp"
	"slices"
	"sync"

	"github.com/apctune/apctune/simulate/workload"
)

// deadlines recovers what the fast path skips. Every timestamp check moves a script's deadline, but the deadline
// matters only once the file changes; so it is worked out then, from the requests that used the script.
type deadlines struct {
	*cache
	uses        []bool // by route, for the file in hand
	time        uint32 // of the present run of changes
	first, last int    // its indexes among the events
	cursor      int    // into Model.seconds
}

// history is all that the time of a script's next timestamp check, its deadline, depends on.
// It is the same for many files of a deploy, and for many candidates.
type history struct {
	routeSet, until    int
	storedAt, interval int64
}

// histories holds the deadlines that any run on a Model has worked out.
type histories struct {
	mutex     sync.Mutex
	deadlines map[history]func() int64
}

func (h *histories) deadline(key history, work func() int64) int64 {
	h.mutex.Lock()
	if h.deadlines[key] == nil {
		h.deadlines[key] = sync.OnceValue(work)
	}
	deadline := h.deadlines[key]
	h.mutex.Unlock()
	return deadline()
}

// second locates the events of one second.
type second struct {
	time     int64
	from, to int
}

func indexSeconds(events []workload.Event) (seconds []second) {
	for i, event := range events {
		if i == 0 || event.Time != events[i-1].Time {
			seconds = append(seconds, second{time: int64(event.Time), from: i})
		}
		seconds[len(seconds)-1].to = i + 1
	}
	return seconds
}

func newDeadlines(c *cache) *deadlines {
	return &deadlines{cache: c, uses: make([]bool, len(c.routes))}
}

// catchUp sets the deadline of a script whose file is about to change, in the event at that index.
func (d *deadlines) catchUp(id uint32, index int) {
	s, f := &d.scripts[id], &d.files[id]
	time := d.workload.Events[index].Time
	if index != d.last+1 || time != d.time {
		d.first, d.time = index, time
	}
	d.last = index
	// A relative include may bypass the cache, so those scripts are checked request by request instead.
	if !d.ValidateTimestamps || d.RevalidateFreq == 0 || !s.valid || s.mtime != d.sources[id].mtime || f.Relative {
		return
	}
	s.deadline = d.histories.deadline(history{f.routeSet, d.first, s.storedAt, d.RevalidateFreq}, func() int64 {
		d.markUses(f.routeSet, true)
		defer d.markUses(f.routeSet, false)
		return d.replayChecks(s.storedAt)
	})
}

func (d *deadlines) markUses(routeSet int, uses bool) {
	for _, route := range d.routeSets[routeSet] {
		d.uses[route] = uses
	}
}

func (d *deadlines) replayChecks(storedAt int64) int64 {
	// A use after a pause longer than the interval is always a check, so history before the last pause is irrelevant.
	checked := int64(d.time)
	for checked > storedAt {
		earlier := d.firstUse(checked-d.RevalidateFreq, checked-1)
		if earlier == never {
			break
		}
		checked = earlier
	}
	deadline := max(checked-1, storedAt+d.RevalidateFreq)
	for {
		checked = d.firstUse(deadline+1, int64(d.time))
		if checked == never {
			return deadline
		}
		deadline = checked + d.RevalidateFreq
	}
}

// firstUse gives the time of the first request for the file in hand between two seconds, both included.
func (d *deadlines) firstUse(from, to int64) int64 {
	seconds := d.seconds()
	for _, s := range seconds[d.seek(seconds, from):] {
		if s.time > to {
			break
		}
		for _, event := range d.workload.Events[s.from:min(s.to, d.first)] {
			if event.Kind == workload.Request && d.uses[event.ID] {
				return s.time
			}
		}
	}
	return never
}

// seek finds the first second at or after a time. That is nearly always close to the one it found last.
func (d *deadlines) seek(seconds []second, time int64) int {
	const near = 64
	low, high := max(d.cursor-near, 0), min(d.cursor+near, len(seconds))
	if low > 0 && seconds[low].time >= time || high < len(seconds) && seconds[high].time < time {
		low, high = 0, len(seconds)
	}
	at, _ := slices.BinarySearchFunc(seconds[low:high], time, func(s second, time int64) int { return cmp.Compare(s.time, time) })
	d.cursor = low + at
	return d.cursor
}
