package apcu

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/internal/shm"
)

// Sizes on x86-64, from APCu 5.1.15 on.
const (
	segmentOverhead = 120
	blockHeader     = 32
	entryHeader     = 96
	stringOverhead  = 25 // a zend_string's header and its final zero byte
	slotBytes       = 8
	fitLookAhead    = 3
)

// release is what differs between the three behaviours.
type release struct {
	compacts     bool // from 5.1.25: a full cache is swept and compacted before it is wiped
	trims        bool // from 5.1.28: compaction returns slack, and a value larger than the cache is refused at once
	allocator    shm.Rules
	counterSlack int64 // by how much avail_mem overstates the free blocks
	tableHeader  int64
	mostSlots    int
}

func releaseOf(version directives.Version) release {
	r := release{
		allocator:    shm.Rules{Header: blockHeader, MinRemainder: 80, LookAhead: fitLookAhead},
		counterSlack: blockHeader,
		tableHeader:  160,
		mostSlots:    983063,
	}
	if version.AtLeast("5.1.23") {
		r.mostSlots = 10485667
	}
	if version.AtLeast("5.1.25") {
		r.compacts, r.allocator.MinRemainder, r.counterSlack, r.tableHeader = true, 160, 0, 168
	}
	if version.AtLeast("5.1.28") {
		r.trims, r.allocator.RemainderFirst = true, true
	}
	return r
}

func (r release) slots(config Config) int {
	hint := config.EntriesHint
	switch {
	case hint > 0:
	case r.compacts:
		hint = shm.RoundUp(config.Size) / 2048
	default:
		hint = 2000
	}
	return shm.Slots(hint, r.mostSlots)
}

// segmentBytes is the size of the one free block that APCu starts with.
func (r release) segmentBytes(config Config) int64 {
	size := config.Size
	if r.compacts {
		size = shm.RoundUp(size)
	}
	return size - segmentOverhead - r.counterSlack
}

// roomForEntries is what the slot table leaves. It is negative where the table takes all, or does not fit.
func (r release) roomForEntries(config Config) int64 {
	room := r.segmentBytes(config) - shm.RoundUp(r.tableHeader+slotBytes*int64(r.slots(config))+blockHeader)
	if room < r.allocator.MinRemainder {
		return -1
	}
	return room
}

func payloadOf(key string, valueBytes uint32) int64 {
	return entryHeader + shm.RoundUp(int64(len(key))+stringOverhead) + shm.RoundUp(int64(valueBytes)+stringOverhead)
}
