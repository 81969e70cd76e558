package shm

// primes are the slot counts that APC and APCu choose from. Each release stops somewhere along this list.
var primes = [...]int{
	257, 521, 1031, 2053, 3079, 4099, 5147, 6151, 7177, 8209, 9221, 10243, 11273, 12289, 13313, 14341, 15361, 16411,
	17417, 18433, 19457, 20483, 30727, 40961, 61441, 81929, 122887, 163841, 245771, 327689, 491527, 655373, 983063,
	1310627, 1474489, 1965983, 2621347, 3276719, 3932063, 4587431, 5242801, 6553511, 7864243, 8847271, 9830321, 10485667,
}

// Slots gives the first prime above the hint, up to a release's largest. The engines read the hint as a C int.
func Slots(hint int64, largest int) int {
	for _, prime := range primes {
		if prime > int(int32(hint)) || prime == largest {
			return prime
		}
	}
	return largest
}

// Hash is PHP's DJBX33A as on x86-64, where bytes are signed.
func Hash(key string) uint64 {
	hash := uint64(5381)
	for i := range len(key) {
		hash = hash*33 + uint64(int8(key[i]))
	}
	return hash
}

// None ends a chain.
const None int32 = -1

// Table keeps entries, numbered from 0, in one ordered chain for each slot.
type Table struct {
	chains []ends
	links  []link
	count  int
}

// In both types a link is an entry's number plus one, so that a zeroed table is empty.
type (
	ends struct{ first, last int32 }
	link struct{ prev, next, slot int32 }
)

// NewTable makes room for that many distinct entries.
func NewTable(slots, entries int) *Table {
	return &Table{chains: make([]ends, slots), links: make([]link, entries)}
}

// Slots is the number of chains.
func (t *Table) Slots() int32 { return int32(len(t.chains)) }

// SlotOf gives the chain for a hash.
func (t *Table) SlotOf(hash uint64) int32 { return int32(hash % uint64(len(t.chains))) }

// Len is the number of entries in all chains.
func (t *Table) Len() int { return t.count }

// Has reports whether the entry is in a chain.
func (t *Table) Has(entry int32) bool { return t.links[entry].slot != 0 }

// First gives the head of a chain.
func (t *Table) First(slot int32) int32 { return t.chains[slot].first - 1 }

// Next gives the entry after this one. It still answers for an entry that was just removed.
func (t *Table) Next(entry int32) int32 { return t.links[entry].next - 1 }

// Insert puts the entry in front of another, or at the end of the chain if that is None.
func (t *Table) Insert(slot, entry, before int32) {
	back := t.backLink(slot, before+1)
	t.links[entry] = link{prev: *back, next: before + 1, slot: slot + 1}
	*t.forwardLink(slot, *back), *back = entry+1, entry+1
	t.count++
}

// Remove takes the entry out of its chain.
func (t *Table) Remove(entry int32) {
	l := &t.links[entry]
	*t.forwardLink(l.slot-1, l.prev), *t.backLink(l.slot-1, l.next) = l.next, l.prev
	l.slot = 0
	t.count--
}

// Clear empties every chain.
func (t *Table) Clear() {
	clear(t.chains)
	clear(t.links)
	t.count = 0
}

func (t *Table) forwardLink(slot, from int32) *int32 {
	if from == 0 {
		return &t.chains[slot].first
	}
	return &t.links[from-1].next
}

func (t *Table) backLink(slot, from int32) *int32 {
	if from == 0 {
		return &t.chains[slot].last
	}
	return &t.links[from-1].prev
}
