package workload

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
)

// keySeed differs from run to run, so that no trace can be made to collide.
var keySeed = maphash.MakeSeed()

func hashKey(key []byte) uint32 { return uint32(maphash.Bytes(keySeed, key)) }

// keyTable finds the latest op of a user-cache key, because the next is mostly the same. Unlike a map it takes a hash
// that was worked out on another core, and needs 8 bytes a slot.
type keyTable struct {
	slots   []keySlot // open addressing; the length is a power of two, and at most half are used
	text    strings.Builder
	bytes   int
	bounds  Bounds
	touched uint32 // keeps the compiler from dropping the loads of prefetch
}

type keySlot struct {
	hash uint32
	op   uint32 // an index into Workload.Ops, plus one
}

// op gives the index in w.Ops of an operation on a key, and adds the operation and the key to w where they are new.
func (t *keyTable) op(w *Workload, key []byte, hash uint32, op UserOp) (uint32, error) {
	if 2*len(w.Keys) >= len(t.slots) {
		t.grow()
	}
	mask := uint32(len(t.slots) - 1)
	slot := &t.slots[hash&mask]
	for at := hash; slot.op != 0 && (slot.hash != hash || w.Keys[w.Ops[slot.op-1].Key] != string(key)); {
		at++
		slot = &t.slots[at&mask]
	}
	if slot.op != 0 {
		op.Key = w.Ops[slot.op-1].Key
		if op == w.Ops[slot.op-1] {
			return slot.op - 1, nil
		}
	} else {
		t.bytes += len(key)
		if len(w.Keys) == t.bounds.Keys {
			return 0, fmt.Errorf("%w: it has more than %d different keys; record a shorter time", ErrTooLarge, t.bounds.Keys)
		}
		if t.bytes > t.bounds.KeyBytes {
			return 0, fmt.Errorf("%w: its keys take more than %d MB; record a shorter time", ErrTooLarge, t.bounds.KeyBytes>>20)
		}
		op.Key = uint32(len(w.Keys))
		w.Keys = append(doubled(w.Keys, 1), t.keep(key))
	}
	w.Ops = append(doubled(w.Ops, 1), op)
	*slot = keySlot{hash: hash, op: uint32(len(w.Ops))}
	return slot.op - 1, nil
}

// prefetch brings what op will read for these steps into the processor's cache. A look-up is four jumps in memory, each
// waiting for the one before; done level by level, the jumps of different keys overlap.
func (t *keyTable) prefetch(w *Workload, steps []step) {
	if len(w.Keys) == 0 {
		return
	}
	var found [prefetchSteps]uint32
	mask := uint32(len(t.slots) - 1)
	for i := range steps {
		found[i] = max(t.slots[steps[i].keyHash&mask].op, 1) - 1
	}
	for i := range steps {
		found[i] = w.Ops[found[i]].Key
	}
	for i := range steps {
		if key := w.Keys[found[i]]; key != "" {
			t.touched += uint32(key[0])
		}
	}
}

const prefetchSteps = 64

func (t *keyTable) grow() {
	old := t.slots
	t.slots = make([]keySlot, max(2*len(old), 1024))
	mask := uint32(len(t.slots) - 1)
	for _, slot := range old {
		if slot.op == 0 {
			continue
		}
		at := slot.hash
		for t.slots[at&mask].op != 0 {
			at++
		}
		t.slots[at&mask] = slot
	}
}

// keep copies a key into a block that many keys share.
func (t *keyTable) keep(key []byte) string {
	const blockBytes = 64 << 10
	if t.text.Len()+len(key) > t.text.Cap() {
		t.text.Reset()
		t.text.Grow(max(blockBytes, len(key)))
	}
	t.text.Write(key)
	return t.text.String()[t.text.Len()-len(key):]
}

// doubled makes room for more items. append alone grows a long slice by a quarter, and so copies it five times over.
func doubled[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return slices.Grow(items, max(len(items), more))
}
