package shm

// longScan is the number of free blocks passed over at which a search switches to the index.
const longScan = 128

// fitIndex finds the first fit in a long free list without walking it. A block only ever joins that list at the front
// or in another's place, so blocks can be ranked by arrival: the first fit is the highest rank that is large enough.
// Its methods do nothing on nil.
type fitIndex struct {
	largest []int64 // a binary tree of maxima; its second half is the blocks' sizes by rank
	blocks  []Block // by rank
	ranks   []int32 // by block
}

// UseIndex lets searches in a fragmented segment take a shortcut, which finds the same blocks.
func (s *Segment) UseIndex() { s.mayIndex = true }

func (s *Segment) buildIndex() {
	count, _ := s.FreeList()
	leaves := 1
	for leaves < 4*count {
		leaves *= 2
	}
	s.index = &fitIndex{largest: make([]int64, 2*leaves), blocks: make([]Block, 0, leaves)}
	for b := s.blocks[0].prev; b != 0; b = s.blocks[b].prev {
		s.index.add(b, s.blocks[b].size)
	}
}

// add ranks a block above all others. It reports false if the ranks have run out.
func (x *fitIndex) add(b Block, size int64) bool {
	if x == nil || len(x.blocks) == cap(x.blocks) {
		return false
	}
	x.blocks = append(x.blocks, b)
	x.place(b, int32(len(x.blocks)-1), size)
	return true
}

// replace gives a remainder the rank of the block that it was split from.
func (x *fitIndex) replace(old, b Block, size int64) {
	if x != nil {
		x.place(b, x.ranks[old], size)
	}
}

func (x *fitIndex) remove(b Block) {
	if x != nil && x.blocks[x.ranks[b]] == b {
		x.place(0, x.ranks[b], 0)
	}
}

func (x *fitIndex) place(b Block, rank int32, size int64) {
	for int(b) >= len(x.ranks) {
		x.ranks = append(x.ranks, 0)
	}
	x.blocks[rank], x.ranks[b] = b, rank
	for node := cap(x.blocks) + int(rank); node > 0 && x.largest[node] != size; node /= 2 {
		x.largest[node] = size
		size = max(size, x.largest[node^1])
	}
}

func (x *fitIndex) firstFit(wanted int64) Block {
	if x.largest[1] < wanted {
		return 0
	}
	node := 1
	for node < cap(x.blocks) {
		node = 2*node + 1
		if x.largest[node] < wanted {
			node--
		}
	}
	return x.blocks[node-cap(x.blocks)]
}
