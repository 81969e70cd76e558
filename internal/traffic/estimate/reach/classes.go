package reach

import (
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// Inheritance describes the classes of a file that PHP links to ancestors.
type Inheritance struct {
	Parents   []uint32 // the files of the direct ancestors
	Classes   int
	Methods   int // their own and their traits', which linking copies
	Inherited int // the methods of their other ancestors, which it only lists
}

// Inheritance describes the linked classes of a file.
func (t *Tree) Inheritance(file int) (result Inheritance) {
	first, _ := slices.BinarySearchFunc(t.classes, file, func(c class, file int) int { return c.file - file })
	for id := first; id < len(t.classes) && t.classes[id].file == file; id++ {
		c := &t.classes[id]
		if len(c.Parents) == 0 {
			continue
		}
		result.Classes++
		result.Methods += len(c.methods)
		var buffer [maxAncestors]int
		for _, ancestor := range t.lineage(buffer[:], id)[1:] {
			if t.classes[ancestor].IsTrait && slices.Contains(c.parents, ancestor) {
				result.Methods += len(t.classes[ancestor].methods)
			} else {
				result.Inherited += len(t.classes[ancestor].methods)
			}
		}
		for _, parent := range c.parents {
			if other := t.classes[parent].file; other != file && !slices.Contains(result.Parents, uint32(other)) {
				result.Parents = append(result.Parents, uint32(other))
			}
		}
	}
	return result
}

// Declaring finds the file of a class. Of several, it takes the one nearest to another file.
func (t *Tree) Declaring(class php.Symbol, near int) (file int, ok bool) {
	id, ok := t.class(near, class)
	if !ok {
		return 0, false
	}
	return t.classes[id].file, true
}
