package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
)

// opcacheLayout is what OPcache takes out of its memory before it stores a script. Sizes are bytes.
type opcacheLayout struct {
	memory, interned, table, jitTables int64
	// leastTable is the key table in the build of this PHP version that has the smallest.
	leastTable int64
	// jitShare is what the JIT adds to each script, as a share of the script's size.
	jitShare float64
}

// room is the memory that is free in an empty cache.
func (l opcacheLayout) room() int64 { return l.memory - l.interned - l.table - l.jitTables }

// roomForCode is how much compiled code fits, which is less than the room if the JIT adds to each script.
func (l opcacheLayout) roomForCode() int64 { return int64(float64(l.room()) / (1 + l.jitShare)) }

// neverFits reports whether the strings and keys alone exceed the memory, in every build of the version.
func (l opcacheLayout) neverFits() bool { return l.interned+l.leastTable >= l.memory }

// shares names what the cache holds besides scripts, with the sizes.
func (l opcacheLayout) shares() string {
	parts := []string{"interned strings (" + size(l.interned) + ")", "the key table (" + size(l.table) + ")"}
	if l.jitTables >= megabyte {
		parts = append(parts, "the JIT's tables ("+size(l.jitTables)+")")
	}
	return listed(parts)
}

// opcacheLayout is not known if a size is not, or if there is no shared memory.
func (p *pass) opcacheLayout() (l opcacheLayout, known bool) {
	values, php := p.Values(), layout.For(p.Target.PHP)
	bytes := func(name string) int64 { return min(max(values.Int(name), 0), 1<<40) * megabyte }
	l = opcacheLayout{memory: bytes(opcacheMemory), interned: bytes(opcacheInterned)}
	keys := keysFor(values.Int(opcacheKeys))
	l.table = php.GlobalsBytes(l.interned) + php.KeyBytes*keys
	l.leastTable = php.GlobalsBytes(l.interned) + php.LeastKeyBytes*keys
	if p.jitMayRun() {
		jit := layout.JITOf(values)
		l.jitTables, l.jitShare = php.JITStartBytes(jit), jit.Share()
	}
	shared := p.runs(directives.OPcache, p.Global) && !values.Bool(opcacheFileOnly)
	return l, shared && p.Global.Known(opcacheMemory) && p.Global.Known(opcacheInterned)
}

// soundLayout is opcacheLayout for sizes that are read as they were meant.
func (p *pass) soundLayout() (opcacheLayout, bool) {
	l, known := p.opcacheLayout()
	return l, known && settled(p.Global, opcacheMemory, opcacheInterned)
}

// largestShare gives the line that sizes the largest of the parts besides scripts, or else the whole.
func (p *pass) largestShare(l opcacheLayout) *line {
	name := opcacheInterned
	switch {
	case l.jitTables > max(l.interned, l.table):
		name = jitRootTraces
	case l.table > l.interned:
		name = opcacheKeys
	}
	share := p.atStartup(name)
	if share != nil && share.Raw != share.Directive.Default && !share.Source.Stock {
		return share
	}
	return cmp.Or(p.atStartup(opcacheMemory), share)
}

// roomierMemory advises the size that leaves scripts about as much as the defaults do.
func roomierMemory(l opcacheLayout) string {
	const step, usualRoom = 64, 112
	needed := (l.memory-l.room())/megabyte + int64(usualRoom*(1+l.jitShare))
	return fmt.Sprintf("set %s=%d, which must hold these parts too, or make them smaller", opcacheMemory, (needed+step-1)/step*step)
}

// keysFor gives the size of OPcache's key table for a value of opcache.max_accelerated_files.
func keysFor(files int64) int64 { return int64(layout.MaxKeys(files)) }

// internedCrashes reports whether the strings buffer is so large that its size overflows 32 bits, which PHP does not
// check before 8.2.
func (p *pass) internedCrashes() bool {
	return p.Values().Int(opcacheInterned) >= 4096 && !p.Target.PHP.AtLeast("8.2")
}
