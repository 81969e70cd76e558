package apc

import (
	"errors"
	"math/rand/v2"

	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/timeline"
	"github.com/apctune/apctune/simulate/workload"
)

// Sizes in APC 3.1.13 on x86-64.
const (
	segmentOverhead = 136
	blockHeader     = 40
	minRemainder    = 96
	tableHeader     = 168
	slotBytes       = 8
	mostSlots       = 19457
	unsetHint       = 2000
)

type entry struct {
	pool     []shm.Block // oldest first
	bytes    int64
	mtime    int64  // files
	request  int64  // files: the last request that hit it, and holds it until it ends
	ttl      int32  // user entries
	created  uint32 // user entries
	accessed uint32
}

// cache is the file cache or the user cache. Both draw on the one segment, with no quota.
type cache struct {
	Cache
	table   *shm.Table
	entries []entry
	ttl     int64
}

func (c *cache) counters() Cache {
	c.Entries, c.Slots = c.table.Len(), int(c.table.Slots())
	return c.Cache
}

type engine struct {
	Result
	Config
	release release

	workload *workload.Workload
	routes   [][]include
	scripts  []script // by entry of the file cache
	mtimes   []int64  // by file

	segment     *shm.Segment
	files, user *cache
	deleted     []entry // file entries removed while a request held them, oldest first
	strings     stringsBuffer
	random      *rand.Rand // nil for the even split

	now     uint32
	request int64 // the running request's number; between requests, one that none has
	fast    *fastPath
}

// release is the rules that changed within APC 3.1.
type release struct {
	primeSlots bool // from 3.1.4, which also applies the size limit with apc.stat=0
	halfTest   bool // from 3.1.5: no expunge while half is free, and a wipe when dropping stale entries frees too little
	escalates  bool // from 3.1.6: a failed allocation also expunges the other cache
	entryItem  int64
}

func newEngine(w *workload.Workload, config Config) (*engine, error) {
	v := config.Version
	e := &engine{Config: config, workload: w, request: 1,
		release: release{primeSlots: v.AtLeast("3.1.4"), halfTest: v.AtLeast("3.1.5"), escalates: v.AtLeast("3.1.6"), entryItem: 72}}
	if v.AtMost("3.1.9") {
		e.release.entryItem = 64
	}
	if config.Seed != 0 {
		e.random = rand.New(rand.NewPCG(config.Seed, 0))
	}
	if err := e.planIncludes(); err != nil {
		return nil, err
	}
	e.segment = shm.NewSegment(config.Size-segmentOverhead-blockHeader, shm.Rules{Header: blockHeader, MinRemainder: minRemainder})
	e.files = e.newCache(config.FilesHint, config.TTL, len(e.scripts))
	e.user = e.newCache(config.UserHint, config.UserTTL, len(w.Keys))
	switch {
	case e.files == nil || e.user == nil:
		return nil, errors.New("PHP would not start: the slot tables do not fit in apc.shm_size")
	case config.StringsBuffer > 0 && e.segment.Allocate(config.StringsBuffer) == 0:
		return nil, errors.New("PHP would crash on its first script: apc.shm_strings_buffer does not fit in apc.shm_size")
	}
	e.strings = newStringsBuffer(config.StringsBuffer, len(w.Files), e.random)
	return e, nil
}

func (e *engine) newCache(hint, ttl int64, entries int) *cache {
	if hint <= 0 {
		hint = unsetHint
	}
	slots := 2 * min(hint, 1<<26)
	if e.release.primeSlots {
		slots = int64(shm.Slots(hint, mostSlots))
	}
	if e.segment.Allocate(tableHeader+slotBytes*slots) == 0 {
		return nil
	}
	return &cache{table: shm.NewTable(int(slots), entries), entries: make([]entry, entries), ttl: ttl}
}

// available is APC's avail_mem, which overstates the free blocks by one header.
func (e *engine) available() int64 { return e.segment.FreeBytes() + blockHeader }

func (e *engine) used() int64 { return e.Size - segmentOverhead - e.available() }

func (e *engine) apply(event workload.Event) {
	e.now = event.Time
	switch event.Kind {
	case workload.Request:
		e.serve(event.ID)
	case workload.Change:
		e.mtimes[event.ID] = int64(e.now)
		e.fast.forget()
	case workload.Reset:
		e.clearFiles()
	case workload.Get:
		op := e.workload.Ops[event.ID]
		if !e.fetch(int32(op.Key)) {
			e.storeUser(op)
		}
	case workload.Store:
		e.storeUser(e.workload.Ops[event.ID])
	case workload.Delete:
		if key := int32(e.workload.Ops[event.ID].Key); e.user.table.Has(key) {
			e.remove(e.user, key)
		}
	case workload.Release:
		e.Timeline.Mark(e.now, timeline.Deploy)
	case workload.Restart:
		e.removeAll(e.files)
		e.removeAll(e.user)
		e.freeDeleted()
		e.strings = newStringsBuffer(e.StringsBuffer, len(e.workload.Files), e.random)
		e.Timeline.Mark(e.now, timeline.Reset)
	}
}

// clearFiles is apc_clear_cache(), which also zeroes the file cache's counters.
func (e *engine) clearFiles() {
	e.removeAll(e.files)
	e.Cleared.Hits += e.files.Hits
	e.Cleared.Misses += e.files.Misses
	e.Cleared.Expunges += e.files.Expunges
	e.files.Hits, e.files.Misses, e.files.Expunges = 0, 0, 0
	e.Timeline.Mark(e.now, timeline.Reset)
}

func (e *engine) insert(c *cache, slot, id, before int32, added entry) {
	added.accessed, added.created = e.now, e.now
	c.entries[id] = added
	c.table.Insert(slot, id, before)
	c.Inserts++
	c.Bytes += added.bytes
	c.PeakEntries = max(c.PeakEntries, c.table.Len())
}

// remove frees an entry, unless the running request holds it: so a wipe does not free the files it has already hit.
func (e *engine) remove(c *cache, id int32) {
	c.table.Remove(id)
	c.Bytes -= c.entries[id].bytes
	if c.entries[id].request == e.request {
		e.deleted = append(e.deleted, c.entries[id])
	} else {
		e.freePool(c.entries[id].pool)
	}
	if c == e.files {
		e.fast.forget()
	}
}

func (e *engine) freePool(pool []shm.Block) {
	for i := len(pool) - 1; i >= 0; i-- {
		e.segment.Free(pool[i])
	}
}

// freeDeleted frees, newest first, the removed file entries whose request has ended.
func (e *engine) freeDeleted() {
	ended := 0
	for ended < len(e.deleted) && e.deleted[ended].request != e.request {
		ended++
	}
	for i := ended - 1; i >= 0; i-- {
		e.freePool(e.deleted[i].pool)
	}
	e.deleted = e.deleted[ended:]
}
