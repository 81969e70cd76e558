package live

import (
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate/workload"
)

// ScriptPadding is what a script takes beyond the size that OPcache reports for it.
const ScriptPadding = layout.ScriptPadding

// Linked classes and the JIT's counters, for each byte of script. A server shows only their sum.
const (
	// typicalLinkShare lies between WordPress's and MediaWiki's.
	typicalLinkShare = 0.1
	// maxLinkShare is twice MediaWiki's. More than that is what changed files have left behind.
	maxLinkShare = 0.3
	// maxJITExcess is how far the JIT's share may lie above its usual one, for the same reason.
	maxJITExcess = 1.25
)

// InternedIndex is the part of the interned buffer that counts as used from the start.
func (o *OPcache) InternedIndex() int64 { return layout.InternedIndex(o.InternedBytes) }

// Overheads is what scripts cost beyond their reported size. A server gives only the totals.
type Overheads struct {
	KeyBytes     int64
	InternedBase int64
	Interned     float64 // bytes of strings, for each byte of script
	Link         float64 // bytes of linked classes, for each byte of script
	JIT          float64 // bytes of the JIT's counters, for each byte of script
	ExtraKeys    float64 // for each script

	tracing bool // JIT is the share of the mode that a trace stores
}

// Overheads works them out, given the sum of the sizes of all cached scripts.
func (o *OPcache) Overheads(scriptBytes int64) Overheads {
	constants := layout.Measured(o.started.PHP)
	if o.codeBytes(constants) < scriptBytes { // the table cannot be that large
		constants.KeyBytes = constants.LeastKeyBytes
	}
	text := max(o.InternedUsedBytes-o.InternedIndex(), 0)
	base := min(text, constants.OwnStrings)
	unexplained := share(max(o.codeBytes(constants)-scriptBytes, 0), scriptBytes)
	usualJIT := o.started.JIT.Share()
	jit := 0.0
	if usualJIT > 0 {
		jit = min(unexplained*usualJIT/(usualJIT+usualLinkShare(constants)), usualJIT*maxJITExcess)
	}
	return Overheads{
		KeyBytes:     constants.KeyBytes,
		InternedBase: base,
		Interned:     share(text-base, scriptBytes),
		Link:         min(unexplained-jit, maxLinkShare),
		JIT:          jit,
		ExtraKeys:    share(max(o.Keys-o.Entries, 0), o.Entries),
		tracing:      usualJIT == layout.TracingShare,
	}
}

func usualLinkShare(constants layout.OPcache) float64 {
	if constants.InheritanceCache {
		return typicalLinkShare
	}
	return 0
}

// codeBytes is the used memory that scripts, linked classes and the JIT's counters share.
func (o *OPcache) codeBytes(constants layout.OPcache) int64 {
	return o.UsedBytes - constants.StartBytes(o.InternedBytes, o.MaxKeys, o.started.JIT) - ScriptPadding*o.Entries
}

// estimateJIT gives what the JIT takes of the used memory. PHP does not report that.
func (o *OPcache) estimateJIT() int64 {
	constants, usual := layout.Measured(o.started.PHP), o.started.JIT.Share()
	counters := float64(max(o.codeBytes(constants), 0)) * usual / (1 + usual + usualLinkShare(constants))
	return constants.JITStartBytes(o.started.JIT) + int64(counters)
}

// Spread shares the overheads among a workload's files, by size. The JIT's part stays apart from the other sizes,
// because the model adds it only for settings that turn the JIT on.
func (o Overheads) Spread(work *workload.Workload) {
	work.Header.InternedBase, work.Header.KeyBytes = o.InternedBase, o.KeyBytes
	for i := range work.Files {
		file := &work.Files[i]
		file.InternedBytes = int64(o.Interned * float64(file.CachedBytes))
		file.LinkBytes = int64(o.Link * float64(file.CachedBytes))
		file.ExtraKeys = int(o.ExtraKeys*float64(i+1)+0.5) - int(o.ExtraKeys*float64(i)+0.5)
		if o.tracing {
			file.JITBytes = int64(o.JIT * float64(file.CachedBytes))
		}
	}
}
