package apc

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/workload"
)

// The strings buffer of APC 3.1.13 on PHP 5.4 (apc_string.c).
const (
	stringsHeader   = 136
	stringOverhead  = 74
	bytesPerBucket  = 88
	bucketBytes     = 8
	startupStrings  = 172_400 // a minimal PHP's own names
	leastFileString = 120     // what a script brings when the trace does not say: its path and little more

	// mostStringsPerSourceByte is what real applications' scripts put in the buffer.
	mostStringsPerSourceByte = 0.5
)

// stringsBuffer takes scripts' literals and also user values, and is never freed while PHP runs.
type stringsBuffer struct {
	exists        bool
	room          int64
	interned      []bool // by file
	perSourceByte float64
}

func newStringsBuffer(size int64, files int, random *rand.Rand) stringsBuffer {
	if size <= 0 {
		return stringsBuffer{}
	}
	index := int64(bucketBytes) << bits.Len64(uint64(max(size/bytesPerBucket, 1)-1))
	b := stringsBuffer{exists: true, room: size - stringsHeader - index - startupStrings, interned: make([]bool, files)}
	if random != nil {
		// Most guesses stay near the least, so that the rest widen the range and do not move its middle.
		b.perSourceByte = mostStringsPerSourceByte * math.Pow(random.Float64(), 6)
	}
	return b
}

// addValue reports whether a user value found room.
func (b *stringsBuffer) addValue(length int64) bool {
	return b.take(shm.RoundUp(length + stringOverhead))
}

// addFile returns the bytes by which a script's pool grows because its strings found no room.
func (b *stringsBuffer) addFile(id uint32, f *workload.File) int64 {
	if !b.exists || b.interned[id] {
		return 0
	}
	size := f.InternedBytes
	if size == 0 {
		size = leastFileString + int64(b.perSourceByte*float64(f.SourceBytes))
	}
	b.interned[id] = b.take(size)
	if b.interned[id] {
		return 0
	}
	return size / 2 // a pool stores strings without the buffer's overhead
}

func (b *stringsBuffer) take(size int64) bool {
	if size > b.room {
		return false
	}
	b.room -= size
	return true
}
