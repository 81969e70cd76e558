package live

import "strings"

// pageBytes is what mappings are rounded up to. APCu reports its segment without its own header.
const pageBytes = 4096

// APCu is the state of the user cache, which all pools of one PHP-FPM share.
type APCu struct {
	MemoryBytes      int64 `json:"memory_bytes"` // really mapped
	UsedBytes        int64 `json:"used_bytes"`
	FreeBytes        int64 `json:"free_bytes"`
	FreeBlocks       int64 `json:"free_blocks"`
	LargestFreeBlock int64 `json:"largest_free_block"`
	Entries          int64 `json:"entries"`
	Slots            int64 `json:"slots"`
	Hits             int64 `json:"hits"` // since the last wipe, as are the misses
	Misses           int64 `json:"misses"`
	CacheFull        int64 `json:"cache_full"` // wipes for lack of memory, which APCu calls expunges

	List []Entry `json:"list,omitempty"` // with Reader.Lists

	plainKeys bool
}

// Entry is one item of the user cache, without its value.
type Entry struct {
	Key      string `json:"key"` // a salted hash, unless Reader.ShowKeys is set
	KeyBytes int    `json:"key_bytes"`
	Bytes    int64  `json:"bytes"` // key, value and bookkeeping
	Hits     int64  `json:"hits"`
	TTL      int64  `json:"ttl"`
}

// HitRatio is the share of fetches that found their key, and 0 before the first.
func (a *APCu) HitRatio() float64 { return share(a.Hits, a.Hits+a.Misses) }

// Fragmentation is the share of the free memory that lies outside the largest free block.
func (a *APCu) Fragmentation() float64 {
	if a.FreeBlocks < 2 {
		return 0
	}
	return 1 - share(a.LargestFreeBlock, a.FreeBytes)
}

// StandInKey makes a hash take as much memory as the key of that length did. APCu rounds every key of up to 7 bytes to
// the same size, which leaves room to tell short keys apart.
func StandInKey(hash string, keyBytes int) string {
	keyBytes = min(max(keyBytes, 7), 1<<16)
	return (hash + strings.Repeat(".", max(keyBytes-len(hash), 0)))[:keyBytes]
}

func (s *Status) readAPCu(r *report) {
	const part = "apcu"
	switch {
	case r.APCuVersion == "":
		s.lacks(part, "the APCu extension is not loaded")
	case r.APCu == nil:
		s.denied(part, r.disabled("apcu_"))
	case r.APCu.Memory.SegmentSize == 0:
		s.lacks(part, "APCu is loaded but not running: set apc.enabled=1 in php.ini")
	default:
		s.APCu = r.APCu.figures()
	}
}

func (r *apcuReport) figures() *APCu {
	segments, size, free := int64(max(r.Memory.Segments, 1)), int64(r.Memory.SegmentSize), int64(r.Memory.Available)
	return &APCu{
		MemoryBytes: segments * ((size + pageBytes - 1) / pageBytes * pageBytes),
		UsedBytes:   segments*size - free, FreeBytes: free, FreeBlocks: r.FreeBlocks, LargestFreeBlock: r.LargestFreeBlock,
		Entries: int64(r.Cache.Entries), Hits: int64(r.Cache.Hits), Misses: int64(r.Cache.Misses), CacheFull: int64(r.Cache.Expunges),
		Slots: int64(r.Cache.Slots), List: r.Entries, plainKeys: r.PlainKeys,
	}
}
