// Package layout says what OPcache's own structures take of opcache.memory_consumption, for each version of PHP.
//
// The figures were measured under PHP-FPM on x86-64 Linux, without thread safety.
package layout

import (
	"math/bits"
	"slices"

	"github.com/apctune/apctune/directives"
)

// ScriptPadding is what each script takes beyond the size that OPcache reports for it.
const ScriptPadding = 64

// OPcache is the constants of one version of PHP. All sizes are bytes.
type OPcache struct {
	// KeyBytes is the size of a slot in the key table. Where the builds of a version differ it is the larger size,
	// and LeastKeyBytes is the smaller. A claim that PHP will not start must hold for the smaller.
	KeyBytes, LeastKeyBytes int64

	// OwnStrings is what PHP and about 25 usual extensions put in the interned strings buffer at start-up.
	OwnStrings int64

	// InheritanceCache is true where linked classes are cached too.
	InheritanceCache bool

	// ScriptScale is the size of compiled code as a multiple of its size on PHP 8.2.
	ScriptScale float64

	base, baseWithoutStrings int64 // the globals, with and without an interned strings buffer
	jitBase, jitPerRootTrace int64
}

// releases has a row for each version that changed a constant, the newest first.
var releases = []struct {
	since string
	OPcache
}{
	{"8.5", OPcache{KeyBytes: 48, LeastKeyBytes: 48, OwnStrings: 428_768, InheritanceCache: true, ScriptScale: 1.009,
		base: 344, baseWithoutStrings: 352, jitBase: 128, jitPerRootTrace: 104}},
	{"8.4", OPcache{KeyBytes: 48, LeastKeyBytes: 48, OwnStrings: 406_384, InheritanceCache: true, ScriptScale: 1.009,
		base: 344, baseWithoutStrings: 352, jitBase: 128, jitPerRootTrace: 104}},
	{"8.3", OPcache{KeyBytes: 48, LeastKeyBytes: 48, OwnStrings: 377_248, InheritanceCache: true, ScriptScale: 1,
		base: 336, baseWithoutStrings: 344, jitBase: 128, jitPerRootTrace: 88}},
	{"8.2", OPcache{KeyBytes: 48, LeastKeyBytes: 40, OwnStrings: 374_792, InheritanceCache: true, ScriptScale: 1,
		base: 344, baseWithoutStrings: 352, jitBase: 376, jitPerRootTrace: 88}},
	// 8.1 and 8.0 were not measured. They have the figures of their neighbours.
	{"8.1", OPcache{KeyBytes: 48, LeastKeyBytes: 48, OwnStrings: 374_792, InheritanceCache: true, ScriptScale: 1,
		base: 336, baseWithoutStrings: 344, jitBase: 128, jitPerRootTrace: 88}},
	{"8.0", OPcache{KeyBytes: 48, LeastKeyBytes: 48, OwnStrings: 374_792, ScriptScale: 1,
		base: 336, baseWithoutStrings: 344, jitBase: 128, jitPerRootTrace: 88}},
	{"7.4", OPcache{KeyBytes: 48, LeastKeyBytes: 48, OwnStrings: 343_240, ScriptScale: 0.992,
		base: 104, baseWithoutStrings: 304}},
}

// For gives the constants of a version. One that is newer than the table counts as the newest in it, and one that is
// older as the oldest. The zero Version counts as the newest.
func For(php directives.Version) OPcache {
	for _, release := range releases {
		if php.IsZero() || php.AtLeast(release.since) {
			return release.OPcache
		}
	}
	return releases[len(releases)-1].OPcache
}

// Measured is For, for a release that a trace or a reading names. Keys are smaller in 8.2.37, as Debian builds it,
// than in every other build that was measured.
func Measured(php directives.Version) OPcache {
	constants := For(php)
	if php == directives.MustParseVersion("8.2.37") {
		constants.KeyBytes = constants.LeastKeyBytes
	}
	return constants
}

// StartBytes is the memory that an empty cache uses. The interned strings buffer is given in bytes.
func (o OPcache) StartBytes(internedBuffer, maxFiles int64, jit JIT) int64 {
	return o.GlobalsBytes(internedBuffer) + max(internedBuffer, 0) + o.TableBytes(maxFiles) + o.JITStartBytes(jit)
}

// GlobalsBytes is the few hundred bytes of OPcache's own variables.
func (o OPcache) GlobalsBytes(internedBuffer int64) int64 {
	if internedBuffer <= 0 {
		return o.baseWithoutStrings
	}
	return o.base
}

// TableBytes is the size of the key table for a value of opcache.max_accelerated_files.
func (o OPcache) TableBytes(maxFiles int64) int64 { return o.KeyBytes * int64(MaxKeys(maxFiles)) }

var keyTableSizes = [...]int64{223, 463, 983, 1979, 3907, 7963, 16229, 32531, 65407, 130987, 262237, 524521, 1048793}

// MaxKeys gives the slots of the key table for a value of opcache.max_accelerated_files: the first prime of
// OPcache's list that is large enough.
func MaxKeys(maxFiles int64) int {
	i, _ := slices.BinarySearch(keyTableSizes[:], maxFiles)
	return int(keyTableSizes[min(i, len(keyTableSizes)-1)])
}

// InternedIndex is the part of an interned strings buffer that its index takes. It is the same on every version.
func InternedIndex(buffer int64) int64 {
	const (
		bytesPerString = 32 // the index is sized as if every string were this long
		bytesPerEntry  = 4
	)
	if buffer <= 0 {
		return 0
	}
	return bytesPerEntry << bits.Len64(uint64(buffer/bytesPerString))
}

// InternedRoom gives the bytes of strings that a buffer holds beside its index. 7 MB and 8 MB hold the same.
func InternedRoom(buffer int64) int64 { return max(buffer, 0) - InternedIndex(buffer) }
