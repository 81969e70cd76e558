package apc

import (
	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/workload"
)

// Items of a user entry's pool, beside its key and value.
const (
	valueCellItem = 24
	slotItem      = 104
)

// fetch misses only by the entry's own ttl: apc.user_ttl is not a default lifetime.
func (e *engine) fetch(key int32) bool {
	if e.user.table.Has(key) {
		found := &e.user.entries[key]
		if !e.expired(found) {
			e.user.Hits++
			found.accessed = e.now
			return true
		}
		e.remove(e.user, key)
	}
	e.user.Misses++
	return false
}

// storeUser follows _apc_store. The new value is allocated while the old one still takes up room.
func (e *engine) storeUser(op workload.UserOp) {
	name, key := e.workload.Keys[op.Key], int32(op.Key)
	keyItem := int64(len(name)) + 1
	p := userPool{engine: e, entry: entry{ttl: op.TTL}, blocks: 1, room: [mostUserBlocks]int64{userUnit}}
	if !e.grow(e.user, &p.entry, firstUserBlock) || !p.add(e.release.entryItem) || !p.add(keyItem) || !p.add(valueCellItem) {
		return
	}
	if !e.strings.addValue(int64(op.Bytes)) && !p.add(int64(op.Bytes)+1) {
		return
	}
	slot := e.user.table.SlotOf(shm.Hash(name) * 33) // the hash covers the key's final zero byte
	place := e.makeWay(slot, key)
	if !p.add(slotItem) || !p.add(keyItem) {
		return
	}
	if place != shm.None && !e.user.table.Has(place) {
		place = shm.None // an expunge has just removed it
	}
	e.insert(e.user, slot, key, place, p.entry)
}

// makeWay walks a chain up to the key's old entry, removing that and all expired or idle ones on the way.
// It returns the entry that the new one goes in front of.
func (e *engine) makeWay(slot, key int32) int32 {
	table := e.user.table
	for id := table.First(slot); id != shm.None; id = table.Next(id) {
		old := &e.user.entries[id]
		if id == key || e.expired(old) || e.idle(e.user, old) {
			e.remove(e.user, id)
		}
		if id == key {
			return table.Next(id)
		}
	}
	return shm.None
}

// mostUserBlocks is one for each item, which stays below the counts at which APC changes its unit or stops searching.
const mostUserBlocks = 6

type userPool struct {
	engine *engine
	entry  entry
	room   [mostUserBlocks]int64
	blocks int
}

// add puts an item into the newest block that has room for it, or into a new one.
func (p *userPool) add(item int64) bool {
	item = shm.RoundUp(item)
	for i := p.blocks - 1; i >= 0; i-- {
		if p.room[i] >= item {
			p.room[i] -= item
			return true
		}
	}
	size := (item + userUnit - 1) / userUnit * userUnit
	p.room[p.blocks] = size - item
	p.blocks++
	return p.engine.grow(p.engine.user, &p.entry, size+poolBlockHeader)
}
