package live

import (
	"math/bits"

	"github.com/apctune/apctune/simulate/workload"
)

// Sizes in PHP 8.2 on x86-64.
const (
	// ScriptPadding is what a script takes beyond the size that OPcache reports for it.
	ScriptPadding = 64

	keyTableBytes       = 40
	typicalInternedBase = 313_584 // PHP's own strings, with Debian's usual extensions

	// maxLinkShare is twice MediaWiki's. More than that is what changed files have left behind.
	maxLinkShare = 0.3
)

// InternedIndex is the part of the interned buffer that counts as used from the start.
func (o *OPcache) InternedIndex() int64 {
	if o.InternedBytes == 0 {
		return 0
	}
	return 4 << bits.Len64(uint64(o.InternedBytes/32))
}

// Overheads is what scripts cost beyond their reported size. A server gives only the totals.
type Overheads struct {
	InternedBase int64
	Interned     float64 // bytes of strings, for each byte of script
	Link         float64 // bytes of linked classes, for each byte of script
	ExtraKeys    float64 // for each script
}

// Overheads works them out, given the sum of the sizes of all cached scripts.
func (o *OPcache) Overheads(scriptBytes int64) Overheads {
	text := max(o.InternedUsedBytes-o.InternedIndex(), 0)
	base := min(text, typicalInternedBase)
	unexplained := o.UsedBytes - o.InternedBytes - keyTableBytes*o.MaxKeys - scriptBytes - ScriptPadding*o.Entries
	return Overheads{
		InternedBase: base,
		Interned:     share(text-base, scriptBytes),
		Link:         min(share(max(unexplained, 0), scriptBytes), maxLinkShare),
		ExtraKeys:    share(max(o.Keys-o.Entries, 0), o.Entries),
	}
}

// Spread shares the overheads among a workload's files, by size.
func (o Overheads) Spread(work *workload.Workload) {
	work.Header.InternedBase = o.InternedBase
	for i := range work.Files {
		file := &work.Files[i]
		file.InternedBytes = int64(o.Interned * float64(file.CachedBytes))
		file.LinkBytes = int64(o.Link * float64(file.CachedBytes))
		file.ExtraKeys = int(o.ExtraKeys*float64(i+1)+0.5) - int(o.ExtraKeys*float64(i)+0.5)
	}
}
