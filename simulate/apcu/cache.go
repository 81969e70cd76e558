package apcu

import (
	"fmt"
	"math"

	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

const never = math.MaxInt64

type entry struct {
	block    shm.Block
	ttl      int32
	stored   uint32
	accessed uint32
	op       uint32
}

type cache struct {
	Result
	Config
	release

	model    *Model
	workload *workload.Workload
	segment  *shm.Segment
	table    *shm.Table
	entries  []entry // by key
	now      uint32
	ranShort bool // some allocation failed at its first try

	// Both are nil in the plain form.
	shortcuts *shortcuts
	timeless  *timeless // stands in for entries and table
}

func newCache(m *Model, config Config, fast bool) (*cache, error) {
	w := m.workload
	c := &cache{Config: config, release: releaseOf(config.Version), model: m, workload: w}
	if c.compacts {
		c.Size = shm.RoundUp(c.Size)
	}
	slots := c.slots(c.Config)
	c.segment = shm.NewSegment(c.segmentBytes(c.Config), c.allocator)
	if !c.allocateTable(slots) {
		return nil, fmt.Errorf("PHP would not start: the %d slots of apc.entries_hint do not fit in apc.shm_size", slots)
	}
	if fast {
		if old := m.takeSpent(); old != nil {
			c.segment.TakeRecordsOf(old)
		}
		c.segment.UseIndex()
		c.segment.Reserve(len(w.Keys))
	}
	if fast && m.nothingExpires(config) {
		c.timeless, c.table = newTimeless(len(w.Keys)), shm.NewTable(slots, 0)
		return c, nil
	}
	c.entries, c.table = make([]entry, len(w.Keys)), shm.NewTable(slots, len(w.Keys))
	if fast {
		c.shortcuts = newShortcuts(slots)
	}
	return c, nil
}

func (c *cache) allocateTable(slots int) bool {
	return c.segment.Allocate(c.tableHeader+slotBytes*int64(slots)) != 0
}

// available is APCu's avail_mem.
func (c *cache) available() int64 { return c.segment.FreeBytes() + c.counterSlack }

func (c *cache) used() int64 { return c.Size - segmentOverhead - c.available() }

func (c *cache) apply(event workload.Event) {
	c.now = event.Time
	switch event.Kind {
	case workload.Get:
		if !c.fetch(int32(c.workload.Ops[event.ID].Key)) {
			c.store(event.ID)
		}
	case workload.Store:
		c.store(event.ID)
	case workload.Delete:
		if key := int32(c.workload.Ops[event.ID].Key); c.table.Has(key) {
			c.remove(key)
		}
	case workload.Reset, workload.Restart:
		// Beside scripts, a reset is opcache_reset(), which leaves APCu alone.
		if event.Kind == workload.Restart || c.workload.Header.Engine == workload.APCu || len(c.workload.Routes) == 0 {
			c.removeAll()
			c.Timeline.Mark(c.now, timeline.Reset)
		}
	case workload.Release:
		c.Timeline.Mark(c.now, timeline.Deploy)
	}
}

// fetch misses on an entry past its own ttl, but revives one that is only idle for longer than apc.ttl.
func (c *cache) fetch(key int32) bool {
	e := &c.entries[key]
	if e.block == 0 || e.ttl != 0 && c.expired(e) {
		c.Misses++
		return false
	}
	c.Hits++
	e.accessed = c.now
	return true
}

// lastValid is the last second at which the entry is safe from removal.
func (c *cache) lastValid(e *entry) int64 {
	switch {
	case e.ttl != 0:
		return int64(e.stored) + int64(e.ttl)
	case c.TTL != 0:
		return int64(e.accessed) + min(c.TTL, math.MaxUint32)
	}
	return never
}

func (c *cache) expired(e *entry) bool { return c.lastValid(e) < int64(c.now) }

// store allocates while an old value under the same key still takes up room.
func (c *cache) store(id uint32) {
	c.Stores++
	op, payload := c.workload.Ops[id], c.model.payloads[id]
	key := int32(op.Key)
	block := c.allocate(payload)
	if block == 0 {
		c.FailedStores++
		return
	}
	slot, place := c.table.SlotOf(c.model.hashes[key]), shm.None
	c.cleanChain(slot, key)
	if c.table.Has(key) {
		place = c.table.Next(key)
		c.remove(key)
	}
	c.table.Insert(slot, key, place)
	c.entries[key] = entry{block: block, ttl: op.TTL, stored: c.now, accessed: c.now, op: id}
	c.EntryBytes += payload
	c.Entries++
	c.PeakEntries = max(c.PeakEntries, c.Entries)
	c.shortcuts.stored(slot, c.lastValid(&c.entries[key]))
}

func (c *cache) allocate(payload int64) shm.Block {
	if c.trims && payload > c.Size-segmentOverhead-blockHeader {
		c.ranShort = true
		return 0
	}
	if block := c.segment.Allocate(payload); block != 0 {
		return block
	}
	c.ranShort = true
	if c.compacts {
		c.compactOrWipe(payload)
	} else {
		c.wipeIfShort(payload)
	}
	return c.segment.Allocate(payload)
}

// cleanChain frees the expired entries of a chain, up to the given one.
func (c *cache) cleanChain(slot, until int32) {
	if c.shortcuts.nothingExpired(slot, c.now) {
		return
	}
	earliest, key := int64(never), c.table.First(slot)
	for ; key != shm.None && key != until; key = c.table.Next(key) {
		if e := &c.entries[key]; c.expired(e) {
			c.remove(key)
		} else {
			earliest = min(earliest, c.lastValid(e))
		}
	}
	if key == shm.None {
		c.shortcuts.cleaned(slot, earliest)
	}
}

func (c *cache) remove(key int32) {
	c.segment.Free(c.entries[key].block)
	c.EntryBytes -= c.model.payloads[c.entries[key].op]
	c.entries[key].block = 0
	c.Entries--
	c.table.Remove(key)
}
