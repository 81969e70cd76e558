package realpath

import "math"

const never = math.MaxInt64

// Counters is the work that resolving scripts took.
type Counters struct {
	Hits    int64 `json:"hits"`            // includes answered with no file-system call
	Misses  int64 `json:"misses"`          // the other includes
	Dropped int64 `json:"dropped_entries"` // entries that did not fit
	Calls   int64 `json:"filesystem_calls"`
}

func (c *Counters) add(more Counters) {
	c.Hits += more.Hits
	c.Misses += more.Misses
	c.Dropped += more.Dropped
	c.Calls += more.Calls
}

// cache is one worker's table. Nothing is evicted, and an expired entry goes only when a look-up walks over it.
type cache struct {
	entries    []entry
	limit, ttl int64

	buckets [bucketCount][]stored // oldest first; PHP walks from the newest
	used    int64
	changes int64 // counts additions and removals
	horizon int64 // the earliest expiry that look-ups have seen since it was last set
}

type stored struct {
	id      int32
	expires int64
}

func (c *cache) clear() {
	for i := range c.buckets {
		c.buckets[i] = c.buckets[i][:0]
	}
	c.used = 0
	c.changes++
}

// include resolves one script.
func (c *cache) include(id int32, now int64, count *Counters) {
	before := count.Calls
	c.resolve(id, now, count)
	if count.Calls == before {
		count.Hits++
	} else {
		count.Misses++
	}
}

func (c *cache) resolve(id int32, now int64, count *Counters) {
	if id == none || c.find(id, now) {
		return
	}
	e := &c.entries[id]
	count.Calls++ // lstat
	if e.isLink {
		count.Calls++ // readlink
	}
	c.resolve(e.next, now, count)
	switch {
	case c.limit == 0:
	case c.limit > 0 && c.used+e.bytes > c.limit:
		count.Dropped++
	default:
		c.buckets[e.bucket] = append(c.buckets[e.bucket], stored{id, expiry(now, c.ttl)})
		c.used += e.bytes
		c.changes++
	}
}

func (c *cache) find(id int32, now int64) bool {
	bucket := &c.buckets[c.entries[id].bucket]
	for i := len(*bucket) - 1; i >= 0; i-- {
		s := (*bucket)[i]
		if s.expires < now {
			*bucket = append((*bucket)[:i], (*bucket)[i+1:]...)
			c.used -= c.entries[s.id].bytes
			c.changes++
			continue
		}
		c.horizon = min(c.horizon, s.expires)
		if s.id == id {
			return true
		}
	}
	return false
}

// expiry is the last second in which an entry made now is valid.
func expiry(now, ttl int64) int64 {
	if ttl == 0 || ttl > math.MaxUint32 {
		return never
	}
	return now + ttl
}
