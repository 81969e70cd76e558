package opcache

import (
	"cmp"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	// minFreeBytes is the free memory below which a failed allocation sets the full flag.
	minFreeBytes = 65536

	// defaultRelease and defaultRootTraces stand in for the fields of a Config that are left out.
	defaultRelease    = "8.2.37"
	defaultRootTraces = 1024
)

// CPU time that a miss adds for each byte of source: the mean of WordPress and MediaWiki on an AMD EPYC.
const (
	compileSecondsPerByte = 19.5e-6 / 1024
	storeSecondsPerByte   = 45e-6 / 1024 // compiled, optimised and copied to the cache
)

// MaxKeys gives the size of the key table for a value of opcache.max_accelerated_files.
func MaxKeys(maxFiles int64) int { return layout.MaxKeys(maxFiles) }

// InternedRoom gives the bytes of strings that a buffer holds beside its index. 7 MB and 8 MB hold the same.
func InternedRoom(buffer int64) int64 { return layout.InternedRoom(buffer) }

// build is the PHP that is simulated, and what it makes of a workload's sizes.
type build struct {
	constants layout.OPcache
	jit       layout.JIT
	scale     float64 // from the size of a script on the recorded version to its size on this one
}

func newBuild(config Config, header workload.Header) build {
	php := cmp.Or(config.PHP, directives.MustParseVersion(defaultRelease))
	b := build{constants: layout.Measured(php), scale: 1}
	if config.JIT {
		b.jit = layout.JIT{Mapped: true, Mode: config.JITMode, RootTraces: cmp.Or(config.JITRootTraces, defaultRootTraces)}
	}
	recorded, err := directives.ParseVersion(header.PHP)
	if err != nil || header.Engine == workload.APC {
		return b
	}
	if layout.For(recorded) == layout.For(php) { // the same version, so take it for the same build
		b.constants.KeyBytes = cmp.Or(header.KeyBytes, min(b.constants.KeyBytes, layout.Measured(recorded).KeyBytes))
	}
	b.scale = b.constants.ScriptScale / layout.For(recorded).ScriptScale
	return b
}

func (b *build) scriptBytes(f *workload.File) int64 { return int64(b.scale * float64(f.CachedBytes)) }

// jitBytes is what the JIT takes beside a script when that is stored.
func (b *build) jitBytes(f *workload.File) int64 {
	if f.JITBytes > 0 {
		return int64(b.jit.Share() / layout.TracingShare * float64(f.JITBytes))
	}
	return int64(b.jit.Share() * float64(f.CachedBytes))
}
