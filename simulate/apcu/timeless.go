package apcu

import (
	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/workload"
)

// timeless is the fast path of a cache in which nothing expires. The slot table only decides which expired entries a
// store meets, so it is not kept, and a fetch reads one bit.
type timeless struct {
	held    []uint64        // a bit for each key
	entries []timelessEntry // by key; stale where the bit is clear
}

type timelessEntry struct {
	block shm.Block
	words uint32
}

// access is all that an event needs of its op. Read in the events' order, it spares a jump in memory for each.
type access struct {
	key   uint32
	words uint32 // the payload, which is a whole number of them
}

const wordBytes = 8

func newTimeless(keys int) *timeless {
	return &timeless{held: make([]uint64, keys/64+1), entries: make([]timelessEntry, keys)}
}

func (t *timeless) has(key uint32) bool { return t.held[key/64]&(1<<(key%64)) != 0 }

func (t *timeless) clear() { clear(t.held) }

func (c *cache) applyTimeless(events []workload.Event, accesses []access) {
	t := c.timeless
	for i, event := range events {
		key := accesses[i].key
		if event.Kind == workload.Get && t.has(key) {
			c.Hits++
			continue
		}
		c.now = event.Time
		switch event.Kind {
		case workload.Get:
			c.Misses++
			c.storeTimeless(key, accesses[i].words)
		case workload.Store:
			c.storeTimeless(key, accesses[i].words)
		case workload.Delete:
			c.removeTimeless(key)
		default:
			c.apply(event)
		}
	}
}

func (c *cache) storeTimeless(key, words uint32) {
	c.Stores++
	payload := int64(words) * wordBytes
	block := c.allocate(payload)
	if block == 0 {
		c.FailedStores++
		return
	}
	c.removeTimeless(key)
	c.timeless.held[key/64] |= 1 << (key % 64)
	c.timeless.entries[key] = timelessEntry{block: block, words: words}
	c.EntryBytes += payload
	c.Entries++
	c.PeakEntries = max(c.PeakEntries, c.Entries)
}

func (c *cache) removeTimeless(key uint32) {
	t := c.timeless
	if !t.has(key) {
		return
	}
	t.held[key/64] &^= 1 << (key % 64)
	c.segment.Free(t.entries[key].block)
	c.EntryBytes -= int64(t.entries[key].words) * wordBytes
	c.Entries--
}
