package apc

import (
	"math"
	"strings"

	"github.com/apctune/apctune/directives/filters"
	"github.com/apctune/apctune/simulate/internal/shm"
)

// script is a file under one key. With apc.stat=0 each absolute spelling of a path is a script of its own.
type script struct {
	file   uint32
	hash   uint64
	blocks []int64 // the allocator requests of its pool; worked out at first use
}

// include is an entry of the file cache, or filteredOut.
type include int32

const filteredOut include = -1

func (e *engine) planIncludes() error {
	w := e.workload
	e.mtimes = make([]int64, len(w.Files))
	for i, f := range w.Files {
		e.mtimes[i] = math.MinInt32
		hash := f.Device + f.Inode
		if !e.Stat || f.Inode == 0 {
			hash = shm.Hash(f.Path)
		}
		e.scripts = append(e.scripts, script{file: uint32(i), hash: hash})
	}
	set := filters.Parse(e.Filters, e.Version)
	type spelling struct {
		file uint32
		name string
	}
	known := map[spelling]include{}
	e.routes = make([][]include, len(w.Routes))
	for r, route := range w.Routes {
		for position, file := range route.Files {
			key := spelling{file, route.IncludedAs[position]}
			planned, seen := known[key]
			if !seen {
				var err error
				planned, err = e.planInclude(set, file, key.name)
				if err != nil {
					return err
				}
				known[key] = planned
			}
			e.routes[r] = append(e.routes[r], planned)
		}
	}
	return nil
}

func (e *engine) planInclude(set *filters.Set, file uint32, name string) (include, error) {
	path := e.workload.Files[file].Path
	if name == "" {
		name = path
	}
	if cached, err := set.Caches(name, e.CacheByDefault); err != nil || !cached {
		return filteredOut, err
	}
	if e.Stat || name == path || !strings.HasPrefix(name, "/") {
		return include(file), nil
	}
	e.scripts = append(e.scripts, script{file: file, hash: shm.Hash(name)})
	return include(len(e.scripts) - 1), nil
}

func (e *engine) serve(route uint32) {
	if e.fast.repeat(route) {
		return
	}
	before := e.fast.begin()
	for _, id := range e.routes[route] {
		e.include(id)
	}
	e.request++
	e.fast.learn(route, before)
}

// include follows my_compile_file in apc_main.c.
func (e *engine) include(planned include) {
	if planned == filteredOut {
		e.PassedOver++
		return
	}
	id := int32(planned)
	file := e.scripts[id].file
	tooLarge := e.workload.Files[file].SourceBytes > e.MaxFileSize
	tooFresh := e.FileUpdateProtection > 0 && int64(e.now)-e.mtimes[file] < e.FileUpdateProtection
	if e.Stat && (tooLarge || tooFresh) {
		e.PassedOver++
		if !tooLarge {
			e.fast.forget()
		}
		return
	}
	if e.files.table.Has(id) {
		cached := &e.files.entries[id]
		if !e.Stat || cached.mtime == e.mtimes[file] {
			e.files.Hits++
			cached.accessed, cached.request = e.now, e.request
			return
		}
		e.remove(e.files, id)
	}
	e.files.Misses++
	if !tooLarge || !e.release.primeSlots {
		e.storeFile(id)
	}
}

func (e *engine) storeFile(id int32) {
	s := &e.scripts[id]
	f := &e.workload.Files[s.file]
	if s.blocks == nil {
		s.blocks = splitPool(f.CachedBytes, e.random, lumpinesses[e.Seed%uint64(len(lumpinesses))])
	}
	building := entry{mtime: e.mtimes[s.file], pool: make([]shm.Block, 0, len(s.blocks))}
	for _, size := range s.blocks {
		if !e.grow(e.files, &building, size) {
			return
		}
	}
	for range e.strings.addFile(s.file, f) / fileUnit {
		if !e.grow(e.files, &building, fileUnit+poolBlockHeader) {
			return
		}
	}
	e.freeDeleted()
	table := e.files.table
	slot := table.SlotOf(s.hash)
	for other := table.First(slot); other != shm.None; other = table.Next(other) {
		if e.idle(e.files, &e.files.entries[other]) {
			e.remove(e.files, other)
		}
	}
	e.insert(e.files, slot, id, shm.None, building)
}
