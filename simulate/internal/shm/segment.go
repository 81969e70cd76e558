// Package shm models the shared-memory structures that APC and APCu have in common: the allocator and the slot table.
package shm

import "slices"

// Rules are what differs between the allocators of APC and of the APCu releases.
type Rules struct {
	Header         int64 // bytes in front of every block
	MinRemainder   int64 // a smaller remainder is given away with the block
	LookAhead      int   // blocks after the first fit that may offer a tighter one
	RemainderFirst bool  // a remainder moves to the front of the free list
}

// Block identifies an allocation. Zero means that there was no room.
type Block int32

// lowest is the block at the bottom of the segment. A merge keeps the lower block, so it never changes.
const lowest Block = 1

type block struct {
	size, wanted int64 // wanted is 0 in a free block
	below, above Block // neighbours by address
	prev, next   Block // neighbours in the free list
}

// Segment is one shared-memory segment. Its free list is in order of freeing, not of address.
type Segment struct {
	rules    Rules
	size     int64
	free     int64
	peakUsed int64
	demand   Demand
	blocks   []block // blocks[0] heads the circular free list
	spare    []Block

	mayIndex bool
	index    *fitIndex // nil until a search is long
}

// Demand is what was asked of a segment, in bytes with the blocks' headers, whatever the layout made of it.
type Demand struct {
	Now, Peak int64 // in use at one time
	Total     int64 // ever allocated
}

// Demand covers the allocations that succeeded.
func (s *Segment) Demand() Demand { return s.demand }

// NewSegment starts with one free block of that size.
func NewSegment(size int64, rules Rules) *Segment {
	s := &Segment{rules: rules, size: size}
	s.Clear()
	return s
}

// Clear frees everything at once.
func (s *Segment) Clear() {
	s.blocks = append(s.blocks[:0], block{prev: lowest, next: lowest}, block{size: s.size})
	s.spare = s.spare[:0]
	s.free, s.index, s.demand.Now = s.size, nil, 0
}

// Reserve makes room for the records of that many allocations, which spares the copying as they grow.
func (s *Segment) Reserve(allocations int) {
	const usualBytes = 512
	s.blocks = slices.Grow(s.blocks, int(min(int64(allocations)+2, s.size/usualBytes)))
}

// TakeRecordsOf moves a new segment into the memory of one that is no longer used. Fresh memory costs a page fault
// for every 128 records.
func (s *Segment) TakeRecordsOf(old *Segment) {
	s.blocks, old.blocks = append(old.blocks[:0], s.blocks...), nil
}

// RoundUp gives the next multiple of 8, to which the engines align everything.
func RoundUp(n int64) int64 { return (n + 7) &^ 7 }

// FreeBytes is the sum of the free blocks.
func (s *Segment) FreeBytes() int64 { return s.free }

// PeakBytes is the most that was ever allocated at once.
func (s *Segment) PeakBytes() int64 { return s.peakUsed }

// FreeList gives the number of free blocks and the size of the largest.
func (s *Segment) FreeList() (count int, largest int64) {
	for b := s.blocks[0].next; b != 0; b = s.blocks[b].next {
		count++
		largest = max(largest, s.blocks[b].size)
	}
	return count, largest
}

// Allocate takes the low end of the first free block that fits.
func (s *Segment) Allocate(payload int64) Block {
	wanted := RoundUp(payload + s.rules.Header)
	b := s.find(wanted)
	if b == 0 {
		return 0
	}
	if remainder := s.blocks[b].size - wanted; remainder >= s.rules.MinRemainder {
		s.blocks[b].size = wanted
		place := b
		if s.rules.RemainderFirst {
			place = 0
		}
		s.listAfter(place, s.addAbove(b, remainder))
	}
	s.unlist(b)
	s.blocks[b].wanted = wanted
	s.free -= s.blocks[b].size
	s.peakUsed = max(s.peakUsed, s.size-s.free)
	s.demand.Total += wanted
	s.demand.Now += wanted
	s.demand.Peak = max(s.demand.Peak, s.demand.Now)
	return b
}

func (s *Segment) find(wanted int64) Block {
	if wanted > s.free {
		return 0
	}
	best := s.firstFit(wanted)
	if best == 0 {
		return 0
	}
	for b, seen := s.blocks[best].next, 0; b != 0 && seen < s.rules.LookAhead; b, seen = s.blocks[b].next, seen+1 {
		if size := s.blocks[b].size; size >= wanted && size < s.blocks[best].size {
			best = b
		}
	}
	return best
}

func (s *Segment) firstFit(wanted int64) Block {
	for b, passed := s.blocks[0].next, 0; s.index == nil; b, passed = s.blocks[b].next, passed+1 {
		if b == 0 || s.blocks[b].size >= wanted {
			return b
		}
		if passed == longScan && s.mayIndex {
			s.buildIndex()
		}
	}
	return s.index.firstFit(wanted)
}

// Free merges the block with free neighbours and puts the result at the front of the free list.
func (s *Segment) Free(b Block) {
	s.free += s.blocks[b].size
	s.demand.Now -= s.blocks[b].wanted
	s.blocks[b].wanted = 0
	if below := s.blocks[b].below; s.isFree(below) {
		s.unlist(below)
		s.blocks[below].size += s.blocks[b].size
		s.drop(b)
		b = below
	}
	if above := s.blocks[b].above; s.isFree(above) {
		s.unlist(above)
		s.blocks[b].size += s.blocks[above].size
		s.drop(above)
	}
	s.listAfter(0, b)
}

// Compact slides all allocations down and leaves one free block at the top. With trim, a block that moves gives back
// the remainder it was handed. The lowest block must be in use, as the slot table always is.
func (s *Segment) Compact(trim bool) {
	s.index = nil
	top, moving := lowest, false
	for b := s.blocks[lowest].above; b != 0; b = s.blocks[top].above {
		if s.isFree(b) {
			s.unlist(b)
			s.drop(b)
			moving = true
			continue
		}
		if moving && trim {
			s.free += s.blocks[b].size - s.blocks[b].wanted
			s.blocks[b].size = s.blocks[b].wanted
		}
		top = b
	}
	if s.free > 0 {
		s.listAfter(0, s.addAbove(top, s.free))
	}
}

func (s *Segment) isFree(b Block) bool { return b != 0 && s.blocks[b].wanted == 0 }

func (s *Segment) addAbove(below Block, size int64) Block {
	b := Block(len(s.blocks))
	if last := len(s.spare) - 1; last >= 0 {
		b, s.spare = s.spare[last], s.spare[:last]
	} else {
		s.blocks = append(s.blocks, block{})
	}
	above := s.blocks[below].above
	s.blocks[b] = block{size: size, below: below, above: above}
	s.blocks[below].above, s.blocks[above].below = b, b
	return b
}

func (s *Segment) drop(b Block) {
	below, above := s.blocks[b].below, s.blocks[b].above
	s.blocks[below].above, s.blocks[above].below = above, below
	s.spare = append(s.spare, b)
}

// listAfter lists a block at the front, or behind a block that is about to be taken.
func (s *Segment) listAfter(prev, b Block) {
	next := s.blocks[prev].next
	s.blocks[b].prev, s.blocks[b].next = prev, next
	s.blocks[prev].next, s.blocks[next].prev = b, b
	if prev != 0 {
		s.index.replace(prev, b, s.blocks[b].size)
	} else if !s.index.add(b, s.blocks[b].size) {
		s.index = nil
	}
}

func (s *Segment) unlist(b Block) {
	prev, next := s.blocks[b].prev, s.blocks[b].next
	s.blocks[prev].next, s.blocks[next].prev = next, prev
	s.index.remove(b)
}
