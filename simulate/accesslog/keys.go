package accesslog

import "fmt"

// Limits on the keys of a log that is read without Options.Fold, or whose Fold keeps too much.
const (
	maxKeys     = 2_000_000
	maxKeyBytes = 256 << 20
)

const (
	maxFoldLevel = 3
	// usualKeyBytes is the length from which a key counts as more than one towards Options.FoldAfter.
	usualKeyBytes = 256
)

// keyTable numbers the distinct keys, and counts the requests of each.
type keyTable struct {
	ids    map[string]uint32
	keys   []string
	counts []int
	bytes  int

	fold      func(dst, key []byte, level int) []byte
	foldAfter int
	forms     map[string]uint32 // the first key of each folded form
	form      []byte
	folded    int
}

func newKeyTable(options Options) *keyTable {
	return &keyTable{ids: map[string]uint32{}, forms: map[string]uint32{}, fold: options.Fold, foldAfter: max(options.FoldAfter, 1)}
}

// add counts a request, and gives the number of its key.
func (t *keyTable) add(key []byte) (uint32, error) {
	id, known := t.ids[string(key)]
	if !known {
		id, known = t.similar(key)
	}
	if known {
		t.counts[id]++
		return id, nil
	}
	t.bytes += len(key)
	if len(t.keys) == maxKeys || t.bytes > maxKeyBytes {
		return 0, fmt.Errorf("it has more different URLs than the limit of %d (or %d MB); give a shorter period", maxKeys, maxKeyBytes>>20)
	}
	id = uint32(len(t.keys))
	t.keys, t.counts = append(t.keys, string(key)), append(t.counts, 1)
	t.ids[t.keys[id]] = id
	return id, nil
}

// similar finds the key that stands for a new one. If there is none, the next key to be added will stand for its form.
func (t *keyTable) similar(key []byte) (uint32, bool) {
	level := min(max(len(t.keys), t.bytes/usualKeyBytes)/t.foldAfter, maxFoldLevel)
	if t.fold == nil || level == 0 {
		return 0, false
	}
	t.form = t.fold(append(t.form[:0], byte(level)), key, level)
	id, known := t.forms[string(t.form)]
	if known {
		t.folded++
	} else {
		t.forms[string(t.form)] = uint32(len(t.keys))
	}
	return id, known
}
