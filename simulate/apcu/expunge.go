package apcu

import (
	"math"

	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/timeline"
)

// wipeMargin is what releases up to 5.1.24 add to the failed payload when they judge the free memory.
const wipeMargin = 40

// wipeIfShort is a failed allocation up to 5.1.24. It looks at free bytes, not at the largest block, so in a
// fragmented cache it does nothing and the store fails.
func (c *cache) wipeIfShort(payload int64) {
	needed := payload + wipeMargin
	threshold := c.Size / 2
	if c.Smart > 0 {
		threshold = c.timesSmart(needed)
	}
	if c.available() >= threshold {
		return
	}
	if c.TTL != 0 {
		c.sweep()
		if c.available() > needed {
			return
		}
	}
	c.wipe()
}

// compactOrWipe is a failed allocation from 5.1.25 on.
func (c *cache) compactOrWipe(payload int64) {
	c.Cleanups++
	c.sweep()
	if c.available() < shm.RoundUp(c.timesSmart(payload)+blockHeader) {
		c.wipe()
		return
	}
	c.Defragmentations++
	c.segment.Compact(c.trims)
}

func (c *cache) timesSmart(n int64) int64 { return n * min(max(c.Smart, 1), math.MaxInt64/2/n) }

func (c *cache) sweep() {
	if c.timeless != nil {
		return
	}
	for slot := range c.table.Slots() {
		c.cleanChain(slot, shm.None)
	}
}

func (c *cache) wipe() {
	c.Wipes++
	c.Timeline.Mark(c.now, timeline.UserWipe)
	c.removeAll()
}

func (c *cache) removeAll() {
	if c.dropAllAtOnce() {
		return
	}
	for slot := range c.table.Slots() {
		for key := c.table.First(slot); key != shm.None; key = c.table.Next(key) {
			c.remove(key)
		}
	}
}
