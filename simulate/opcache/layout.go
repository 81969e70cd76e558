package opcache

import "math/bits"

// Sizes in PHP 8.2 on x86-64.
const (
	globalsBytes       = 344
	noStringsBytes     = 8 // taken in place of the interned buffer when that is off
	keyBytes           = 40
	scriptPadding      = 64
	jitBytes           = 90488 // the JIT's tables; its buffer is mapped on top of opcache.memory_consumption
	minFreeBytes       = 65536 // a failed allocation sets the full flag only below this
	bytesPerIndexEntry = 32    // the interned buffer is indexed as if its strings had this size
	indexEntryBytes    = 4

	// typicalInternedBase is PHP's own strings with Debian's usual extensions, for a trace that does not say.
	typicalInternedBase = 313_584
)

// CPU time that a miss adds for each byte of source: the mean of WordPress and MediaWiki on an AMD EPYC.
const (
	compileSecondsPerByte = 19.5e-6 / 1024
	storeSecondsPerByte   = 45e-6 / 1024 // compiled, optimised and copied to the cache
)

var keyTableSizes = [...]int{223, 463, 983, 1979, 3907, 7963, 16229, 32531, 65407, 130987, 262237, 524521, 1048793}

// MaxKeys gives the size of the key table for a value of opcache.max_accelerated_files.
func MaxKeys(maxFiles int64) int {
	for _, size := range keyTableSizes {
		if int64(size) >= maxFiles {
			return size
		}
	}
	return keyTableSizes[len(keyTableSizes)-1]
}

// InternedRoom gives the bytes of strings that a buffer holds beside its index. 7 MB and 8 MB hold the same.
func InternedRoom(buffer int64) int64 {
	if buffer <= 0 {
		return 0
	}
	return buffer - indexEntryBytes<<bits.Len64(uint64(buffer/bytesPerIndexEntry))
}

// startBytes is the memory that an empty cache uses.
func (config Config) startBytes() int64 {
	used := globalsBytes + max(config.InternedBuffer, noStringsBytes) + keyBytes*int64(MaxKeys(config.MaxFiles))
	if config.JIT {
		used += jitBytes
	}
	return used
}
