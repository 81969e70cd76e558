package apcu

import (
	"slices"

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
	bytes uint32 // of the value
}

func nothingExpires(w *workload.Workload, config Config) bool {
	return config.TTL == 0 && !slices.ContainsFunc(w.Ops, func(op workload.UserOp) bool { return op.TTL != 0 })
}

func newTimeless(keys int) *timeless {
	return &timeless{held: make([]uint64, keys/64+1), entries: make([]timelessEntry, keys)}
}

func (t *timeless) has(key uint32) bool { return t.held[key/64]&(1<<(key%64)) != 0 }

func (t *timeless) clear() { clear(t.held) }

func (c *cache) applyTimeless(events []workload.Event) {
	ops, t := c.workload.Ops, c.timeless
	for _, event := range events {
		if event.Kind == workload.Get && t.has(ops[event.ID].Key) {
			c.Hits++
			continue
		}
		c.now = event.Time
		switch event.Kind {
		case workload.Get:
			c.Misses++
			c.storeTimeless(ops[event.ID])
		case workload.Store:
			c.storeTimeless(ops[event.ID])
		case workload.Delete:
			c.removeTimeless(ops[event.ID].Key)
		default:
			c.apply(event)
		}
	}
}

func (c *cache) storeTimeless(op workload.UserOp) {
	c.Stores++
	payload := payloadOf(c.workload.Keys[op.Key], op.Bytes)
	block := c.allocate(payload)
	if block == 0 {
		c.FailedStores++
		return
	}
	c.removeTimeless(op.Key)
	c.timeless.held[op.Key/64] |= 1 << (op.Key % 64)
	c.timeless.entries[op.Key] = timelessEntry{block: block, bytes: op.Bytes}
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
	c.EntryBytes -= payloadOf(c.workload.Keys[key], t.entries[key].bytes)
	c.Entries--
}
