package verdict

import (
	"fmt"
	"math/bits"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// chooseSizes turns the demands into settings.
func (j *judge) chooseSizes() error {
	before := j.values
	for _, d := range j.demands {
		if d.hasTables() {
			j.sizeKeys(d.keys)
			j.sizeStrings(d)
		}
		j.sizeMemory(d)
	}
	if err := j.applyCap(before); err != nil {
		return err
	}
	for _, d := range j.demands {
		if d.hasTables() {
			j.fitTables(d, before)
		}
	}
	return nil
}

func (j *judge) sizeKeys(keys amount) {
	have, wanted := int64(layout.MaxKeys(j.values.Int(maxFiles))), max(keys.wanted, 2*keys.ranOutAt)
	// Running out of keys is a hard stop and a key is small, so even --shrink keeps a table of the usual size.
	size := max(int64(layout.MaxKeys(wanted)), j.defaultOf(maxFiles))
	if wanted <= int64(layout.MaxKeys(j.defaultOf(maxFiles))) {
		size = j.defaultOf(maxFiles)
	}
	reason := fmt.Sprintf("the scripts take %s keys, and the table has %s", words.Count(keys.least), words.Count(have))
	switch {
	case keys.ranOutAt > 0 && have < wanted:
		j.change(maxFiles, j.accepted(maxFiles, size), fmt.Sprintf("all %s keys were taken, so the real need is not known", words.Count(keys.ranOutAt)))
	case have < wanted:
		j.change(maxFiles, j.accepted(maxFiles, size), reason+", which leaves too few for new files")
	case j.mayShrink() && have > 8*size:
		j.change(maxFiles, min(j.accepted(maxFiles, size), j.values.Int(maxFiles)), reason)
	}
}

func (j *judge) sizeStrings(d demand) {
	text := d.strings
	wanted := max(bufferFor(text.wanted), 2*inMegabytes(text.ranOutAt))
	reason := fmt.Sprintf("your code's strings need %s; the rest is for the buffer's index and for new code", d.describe(text.least))
	if text.ranOutAt > 0 {
		reason = fmt.Sprintf("the buffer was full at %s, so the real need is not known", words.Bytes(text.ranOutAt))
	}
	j.resize(internedBuffer, 1, wanted, reason)
}

func (j *judge) sizeMemory(d demand) {
	cache := d.traits()
	j.resize(cache.Size, cache.SizeUnit, j.safeMegabytes(d), j.memoryReason(d))
	if wanted := j.megabytesKeepingRoom(d); wanted > 0 {
		j.resize(cache.Size, cache.SizeUnit, wanted, "the larger tables come out of this memory, and the scripts keep the room that they have")
	}
}

// megabytesKeepingRoom is the memory that leaves the scripts their present room beside larger tables. That matters
// where the sizes assume a cure that the user may skip, or leave out the top of an estimate. Elsewhere it is 0.
func (j *judge) megabytesKeepingRoom(d demand) int64 {
	isEstimate := j.Simulator != nil && j.Simulator.Workload().Sizes != workload.Measured
	mayNeedMore := j.cured != j.Simulator || isEstimate && (j.Headroom != nil || j.readingIsEnough())
	taken := j.startBytes(d) - d.startBytes(j.current.Values)
	if !mayNeedMore || taken <= 0 || j.Shrink {
		return 0
	}
	return j.current.Values.Int(opcacheMemory) + inMegabytes(taken)
}

// safeMegabytes is the need with its room, before any rounding.
func (j *judge) safeMegabytes(d demand) int64 {
	wanted := j.startBytes(d) + d.memory.wanted
	if j.Headroom != nil {
		wanted = plus(j.neededMegabytes(d), *j.Headroom) * megabyte
	}
	return inMegabytes(max(wanted, 2*d.memory.ranOutAt))
}

func (j *judge) memoryReason(d demand) string {
	need := d.describe(j.neededMegabytes(d) * megabyte)
	switch {
	case d.memory.ranOutAt > 0 && d.guessed:
		return fmt.Sprintf("the cache ran full at %s, and your code needs %s; the rest is room for deploys", words.Bytes(d.memory.ranOutAt), need)
	case d.memory.ranOutAt > 0:
		return fmt.Sprintf("%s was not enough and the real need is not known, so this is at least twice as much", words.Bytes(d.memory.ranOutAt))
	case j.Headroom != nil:
		return fmt.Sprintf("the need is %s, and you asked for %.0f%% headroom", need, 100**j.Headroom)
	case !d.traits().HoldsScripts:
		return fmt.Sprintf("your data needs %s; the rest is room for busy days", need)
	}
	return fmt.Sprintf("your code needs %s; the rest is room for deploys and for pages that were not seen", need)
}

// describe gives one of the demand's sizes, and shows if it was not measured.
func (d demand) describe(bytes int64) string {
	if d.guessed {
		return "about " + words.Bytes(bytes)
	}
	return words.Bytes(bytes)
}

// resize raises a size that is below the wanted megabytes, or lowers a larger one on request. unit is the number
// that the setting holds for one megabyte.
func (j *judge) resize(name string, unit, wanted int64, reason string) {
	have, size := j.values.Int(name), j.rounded(name, wanted)*unit
	switch {
	case have < wanted*unit && !j.Shrink && size < j.defaultOf(name):
		j.change(name, j.accepted(name, j.defaultOf(name)), reason+". The new value is PHP's default")
	case have < wanted*unit:
		j.change(name, j.accepted(name, size), reason)
	case j.mayShrink() && size < have:
		j.change(name, min(j.accepted(name, size), have), reason)
	}
}

// mayShrink is false once a cache has run out of anything, since nobody then knows what it needs.
func (j *judge) mayShrink() bool {
	for _, d := range j.demands {
		if d.guessed || d.memory.ranOutAt+d.strings.ranOutAt+d.keys.ranOutAt > 0 {
			return false
		}
	}
	return j.Shrink && (j.observed == nil || j.observed.state == Healthy)
}

// startBytes is what an empty cache takes with the settings advised so far.
func (j *judge) startBytes(d demand) int64 { return d.startBytes(j.values) }

func (d demand) startBytes(values directives.Values) int64 {
	if !d.hasTables() {
		return 0
	}
	constants := layout.For(values.Target().PHP)
	constants.KeyBytes = d.keyBytes
	return constants.StartBytes(values.Int(internedBuffer)*megabyte, values.Int(maxFiles), layout.JITOf(values))
}

func (j *judge) neededMegabytes(d demand) int64 { return inMegabytes(j.startBytes(d) + d.memory.least) }

func (j *judge) defaultOf(name string) int64 { return directives.Defaults(j.target()).Int(name) }

func inMegabytes(bytes int64) int64 { return (bytes + megabyte - 1) / megabyte }

// bufferFor gives the least opcache.interned_strings_buffer that holds so many bytes of strings beside its index.
func bufferFor(bytes int64) int64 {
	buffer := max(bytes/megabyte, 1)
	for layout.InternedRoom(buffer*megabyte) < bytes {
		buffer++
	}
	return buffer
}

// How many leading binary digits a rounded size keeps.
const (
	veryCoarse = 2 // 8, 12, 16, 24, 32
	coarse     = 3 // 128, 160, 192, 224, 256
	fine       = 4 // 128, 144, 160, 176, 192
)

// rounded gives megabytes as a number that people would write, and that PHP accepts.
func (j *judge) rounded(name string, n int64) int64 {
	if name == opcacheMemory {
		n = max(n, simulate.TraitsOf(workload.OPcache).LeastMegabytes)
	}
	switch {
	case j.Headroom != nil && *j.Headroom == 0:
		return n
	case j.Headroom != nil || j.Shrink:
		return roundUp(n, fine)
	case name == internedBuffer:
		return roundUp(n, veryCoarse)
	}
	return roundUp(n, coarse)
}

func roundUp(n int64, digits int) int64 {
	step := int64(1) << max(bits.Len64(uint64(n))-digits, 0)
	return (n + step - 1) / step * step
}

// accepted raises a size until the linter has no warning about it, so that following the advice brings no new finding.
// With both --shrink and --headroom, the user has fixed the size.
func (j *judge) accepted(name string, n int64) int64 {
	if j.Shrink && j.Headroom != nil {
		return n
	}
	return max(n, rules.LeastSize(j.values, name))
}
