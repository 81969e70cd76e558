package apc

import (
	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/timeline"
)

// wipeMargin is what an expunge adds to the failed request when it judges the free memory.
const wipeMargin = 48

// grow adds a block to an entry that is being built. If that fails, the entry's earlier blocks are freed too.
func (e *engine) grow(own *cache, building *entry, size int64) bool {
	block := e.allocate(own, size)
	if block == 0 {
		if len(building.pool) == 0 {
			e.PoolWarnings++
		}
		e.freePool(building.pool)
		own.FailedStores++
		return false
	}
	building.pool = append(building.pool, block)
	building.bytes += size
	return true
}

// allocate follows apc_sma_malloc_ex. One failure can add 3 to the own cache's count and 1 to the other's.
func (e *engine) allocate(own *cache, size int64) shm.Block {
	if block := e.segment.Allocate(size); block != 0 {
		return block
	}
	e.RanShort = true
	e.expunge(own, size)
	if block := e.segment.Allocate(size); block != 0 || !e.release.escalates {
		return block
	}
	e.expunge(e.files, size)
	e.expunge(e.user, size)
	if block := e.segment.Allocate(size); block != 0 {
		return block
	}
	e.expunge(own, size)
	return e.segment.Allocate(size)
}

// expunge follows apc_cache_expunge. Its tests look at free bytes, not at the largest block, so with a ttl a
// fragmented cache counts an expunge on every miss and still stores nothing.
func (e *engine) expunge(c *cache, size int64) {
	if c == e.files {
		e.fast.settle()
		e.freeDeleted()
	}
	if e.release.halfTest && e.available() > e.Size/2 {
		return
	}
	c.Expunges++
	if c.ttl != 0 {
		e.removeIf(c, func(old *entry) bool { return e.stale(c, old) })
		if !e.release.halfTest || e.available() > size+wipeMargin {
			return
		}
	}
	e.removeAll(c)
	if c == e.files {
		e.Timeline.Mark(e.now, timeline.Wipe)
	} else {
		e.Timeline.Mark(e.now, timeline.UserWipe)
	}
}

// stale judges a file by its last use, but a user entry by its age.
func (e *engine) stale(c *cache, old *entry) bool {
	switch {
	case c == e.files:
		return e.idle(c, old)
	case old.ttl != 0:
		return e.expired(old)
	}
	return int64(e.now-old.created) > c.ttl
}

func (e *engine) idle(c *cache, old *entry) bool {
	return c.ttl != 0 && int64(e.now-old.accessed) > c.ttl
}

func (e *engine) expired(old *entry) bool {
	return old.ttl != 0 && int64(e.now-old.created) > int64(old.ttl)
}

func (e *engine) removeAll(c *cache) { e.removeIf(c, func(*entry) bool { return true }) }

func (e *engine) removeIf(c *cache, unwanted func(*entry) bool) {
	for slot := int32(0); slot < c.table.Slots() && c.table.Len() > 0; slot++ {
		for id := c.table.First(slot); id != shm.None; id = c.table.Next(id) {
			if unwanted(&c.entries[id]) {
				e.remove(c, id)
			}
		}
	}
}
