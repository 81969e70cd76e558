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
	op    uint32
}

func newTimeless(keys int) *timeless {
	return &timeless{held: make([]uint64, keys/64+1), entries: make([]timelessEntry, keys)}
}

func (t *timeless) has(key uint32) bool { return t.held[key/64]&(1<<(key%64)) != 0 }

func (t *timeless) clear() { clear(t.held) }

func (c *cache) applyTimeless(events []workload.Event, keys []uint32) {
	t := c.timeless
	for i, event := range events {
		key := keys[i]
		if event.Kind == workload.Get && t.has(key) {
			c.Hits++
			continue
		}
		c.now = event.Time
		switch event.Kind {
		case workload.Get:
			c.Misses++
			c.storeTimeless(key, event.ID)
		case workload.Store:
			c.storeTimeless(key, event.ID)
		case workload.Delete:
			c.removeTimeless(key)
		default:
			c.apply(event)
		}
	}
}

func (c *cache) storeTimeless(key, op uint32) {
	c.Stores++
	payload := c.model.payloads[op]
	block := c.allocate(payload)
	if block == 0 {
		c.FailedStores++
		return
	}
	c.removeTimeless(key)
	c.timeless.held[key/64] |= 1 << (key % 64)
	c.timeless.entries[key] = timelessEntry{block: block, op: op}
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
	c.EntryBytes -= c.model.payloads[t.entries[key].op]
	c.Entries--
}
