package verdict

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate/workload"
)

// Traces from the first release say only in their notes that a cache had run out. These are parts of those notes.
const (
	fullNote      = "OPcache was full"
	restartedNote = "OPcache has restarted"
	stringsNote   = "The interned buffer had no room"
)

func mentions(w *workload.Workload, part string) bool {
	has := func(text string) bool { return strings.Contains(text, part) }
	return slices.ContainsFunc(w.Notes, has) || slices.ContainsFunc(w.LowerBounds, has)
}

// exhaustedIn gives the limits that a workload's server had run out of. A trace from the first release does not hold
// them, so they are worked out from what its cache held.
func exhaustedIn(w *workload.Workload) workload.Limits {
	limits := w.Header.Exhausted
	if limits != (workload.Limits{}) || !slices.ContainsFunc(w.Notes, isOldShortageNote) {
		return limits
	}
	code, text, keys := w.Header.PreloadBytes, w.Header.InternedBase, int64(w.Header.PreloadKeys)
	for _, file := range w.Files {
		code += file.CachedBytes + file.LinkBytes + layout.ScriptPadding
		text += file.InternedBytes
		keys += 1 + int64(file.ExtraKeys)
	}
	const usualBuffer = 8 * megabyte
	buffer := int64(usualBuffer)
	if mentions(w, stringsNote) {
		buffer = bufferFor(text*99/100) * megabyte
		limits.InternedBytes = buffer
	}
	if !mentions(w, fullNote) && !mentions(w, restartedNote) {
		return limits
	}
	limits.UncachedBytes = code // nothing says how much was left out, so take as much again
	if table := int64(layout.MaxKeys(keys * 99 / 100)); keys >= table*99/100 {
		limits.Keys = table
	} else {
		limits.MemoryBytes = roundUp(inMegabytes(code+buffer), coarse) * megabyte
	}
	return limits
}

func isOldShortageNote(note string) bool {
	return strings.Contains(note, fullNote) || strings.Contains(note, restartedNote) || strings.Contains(note, stringsNote)
}
