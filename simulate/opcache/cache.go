package opcache

import (
	"cmp"
	"fmt"
	"math"

	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	never   = math.MaxInt64
	longAgo = math.MinInt32 // the mtime of a file that the workload has not changed
)

// source is a file on disk, with its copy in the file cache. It outlives restarts.
type source struct {
	mtime     int64
	fileCache int64 // the mtime of the cached copy, or 0
	excluded  bool  // by the blacklist
}

// script is a file's state in shared memory. The zero value is "never seen since the last restart".
type script struct {
	valid     bool
	keyed     bool // an invalid script keeps its key
	interned  bool
	extraKeys int32
	size      int64
	growth    int64 // strings that found no room in the interned buffer
	mtime     int64
	deadline  int64 // no timestamp check up to and including this second
	storedAt  int64
	stored    int64 // both are values of cache.gains
	linked    int64
}

// tally is the counters that every include can move.
type tally struct {
	hits, compiles, blacklisted int64
	failed, fromFileCache       int64
	compiledBytes, storedBytes  int64 // of source
}

type cause uint8

const (
	noRestart cause = iota
	outOfMemory
	outOfKeys
	manual
)

type cache struct {
	*Model
	Config
	build  build
	result Result

	sources []source
	scripts []script
	strings internedStrings

	maxKeys, keys int
	free, wasted  int64
	jitBytes      int64 // of the used memory
	full          bool
	fullSince     int64
	pending       cause
	now           int64

	total     tally
	atRestart tally

	// gains and losses count changes of state, so that the fast path can tell when a request would go as before.
	gains, losses int64
	steadyUntil   int64 // the last second at which time alone changes nothing for the current request
	someUncached  bool  // the current request found something missing from the cache
}

func newCache(m *Model, config Config) (*cache, error) {
	header := m.workload.Header
	config.RevalidateFreq = min(max(config.RevalidateFreq, 0), math.MaxInt32)
	c := &cache{Model: m, Config: config, build: newBuild(config, header), maxKeys: MaxKeys(config.MaxFiles),
		sources: make([]source, len(m.files)), scripts: make([]script, len(m.files))}
	if err := c.checkStart(); err != nil {
		return nil, err
	}
	c.strings = newInternedStrings(m, config.InternedBuffer, cmp.Or(header.InternedBase, c.build.constants.OwnStrings))
	for i, f := range m.files {
		c.sources[i] = source{mtime: longAgo, excluded: blacklisted(config.Blacklist, f.Path)}
	}
	c.empty()
	return c, nil
}

// startBytes is the memory that is in use before the first request, without the JIT's counters for preloaded code.
func (c *cache) startBytes() int64 {
	return c.build.constants.StartBytes(c.InternedBuffer, c.MaxFiles, c.build.jit) + c.workload.Header.PreloadBytes
}

func (c *cache) checkStart() error {
	if c.startBytes() <= c.Memory || c.Disabled || c.FileCacheOnly {
		return nil
	}
	parts := "the interned strings buffer, the key table and preloaded code"
	if c.JIT {
		parts = "the JIT's tables, " + parts
	}
	return fmt.Errorf("PHP would not start: %s take %.1f MB, and opcache.memory_consumption is %d",
		parts, float64(c.startBytes())/(1<<20), c.Memory>>20)
}

func (c *cache) applyPlain(from, to int) {
	for _, event := range c.workload.Events[from:to] {
		c.apply(event)
	}
}

func (c *cache) apply(event workload.Event) {
	c.now = int64(event.Time)
	switch event.Kind {
	case workload.Request:
		c.request(&c.routes[event.ID])
	case workload.Change:
		c.sources[event.ID].mtime = c.now
		c.losses++
	case workload.Reset:
		if c.workload.Header.Engine != workload.APCu {
			c.restartIfPending() // opcache_reset() is itself called in a request
			c.pending = manual
			c.losses++
		}
	case workload.Restart:
		c.result.Timeline.Mark(event.Time, timeline.Reset)
		c.empty()
		for i := range c.sources {
			c.sources[i].fileCache = 0 // a new container has a new disk
		}
	case workload.Release:
		c.result.Timeline.Mark(event.Time, timeline.Deploy)
	}
}

func (c *cache) request(r *route) {
	c.restartIfPending()
	c.steadyUntil, c.someUncached = never, false
	hasFolder := c.strings.internFolder(r.folder)
	for _, step := range r.steps {
		switch {
		case step.link:
			c.link(step.file)
		case hasFolder || !c.files[step.file].Relative || c.Disabled || c.FileCacheOnly:
			c.include(step.file)
		default: // with no key for the working directory, a relative include bypasses the cache and its counters
			c.total.compiledBytes += c.files[step.file].SourceBytes
		}
	}
	if c.full {
		c.result.RequestsEndingFull++
	}
}

// askForRestart is granted only when enough memory is wasted.
func (c *cache) askForRestart(why cause) {
	if c.pending == noRestart && c.wasted*100 >= c.MaxWastedPercent*c.Memory {
		c.pending = why
		c.losses++
	}
}

func (c *cache) restartIfPending() {
	mark := timeline.Restart
	switch c.pending {
	case noRestart:
		return
	case outOfMemory:
		c.result.OOMRestarts++
	case outOfKeys:
		c.result.HashRestarts++
	case manual:
		c.result.ManualRestarts++
		mark = timeline.Reset
	}
	c.result.Timeline.Mark(uint32(c.now), mark)
	c.empty()
}

func (c *cache) setFull() {
	if !c.full {
		c.full, c.fullSince = true, c.now
		c.gains++
	}
}

// empty returns shared memory to its state at start-up.
func (c *cache) empty() {
	c.closeCounters()
	clear(c.scripts)
	c.strings.empty()
	header := c.workload.Header
	c.keys, c.free, c.wasted = header.PreloadKeys, c.Memory-c.startBytes(), 0
	c.full, c.pending = false, noRestart
	c.jitBytes = c.build.constants.JITStartBytes(c.build.jit)
	c.allocateForJIT(c.build.jitBytes(&workload.File{CachedBytes: header.PreloadBytes}))
	c.losses++
}
