package apcu

import "github.com/apctune/apctune/simulate/workload"

// shortcuts lets the model skip chains in which nothing can have expired. Its methods do nothing on nil.
type shortcuts struct {
	safeUntil []int64 // by slot; a lower bound, since a fetch only ever extends an entry's life
}

func newShortcuts(slots int) *shortcuts { return &shortcuts{safeUntil: make([]int64, slots)} }

func (s *shortcuts) nothingExpired(slot int32, now uint32) bool {
	return s != nil && int64(now) <= s.safeUntil[slot]
}

func (s *shortcuts) stored(slot int32, lastValid int64) {
	if s != nil {
		s.safeUntil[slot] = min(s.safeUntil[slot], lastValid)
	}
}

func (s *shortcuts) cleaned(slot int32, earliest int64) {
	if s != nil {
		s.safeUntil[slot] = earliest
	}
}

// dropAllAtOnce empties the cache without freeing entry by entry: in any order, they merge into the same one block.
// It declines where clearing the state of every key would cost more than that.
func (c *cache) dropAllAtOnce() bool {
	const clearedPerFree = 32
	switch {
	case c.timeless != nil:
		c.timeless.clear()
	case c.shortcuts == nil || c.Entries*clearedPerFree < len(c.entries):
		return false
	default:
		clear(c.entries)
		c.table.Clear()
	}
	c.segment.Clear()
	c.allocateTable(int(c.table.Slots()))
	c.Entries, c.EntryBytes = 0, 0
	return true
}

// applyIdle is apply for entries that have no ttl of their own, so that a fetch hits whatever is held.
func (c *cache) applyIdle(events []workload.Event, accesses []access) {
	for i, event := range events {
		if event.Kind != workload.Get || c.entries[accesses[i].key].block == 0 {
			c.apply(event)
			continue
		}
		c.Hits++
		c.now = event.Time
		c.entries[accesses[i].key].accessed = event.Time
	}
}
