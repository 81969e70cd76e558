package reach

import (
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// graph numbers everything that can happen, so that a walk keeps its chances in a slice. The nodes are, in order:
// a unit runs (a file's first unit: the file loads), a class has instances, and a method of some name is called.
type graph struct {
	units     []unit
	firstUnit []node // for each file
	classes   []class
	methods   [][]node // for each method name, the units that have it

	classesNamed   map[php.Symbol][]int
	shortNamed     map[php.Symbol][]int // classes, by their name without its namespace
	functionsNamed map[php.Symbol][]node
	methodNames    map[php.Symbol]int
	words          map[php.Symbol][]int // files, by the word that a URL has for them
	stems          map[php.Symbol][]int // files with classes, by folder/name
}

type node int32

type unit struct {
	*php.Unit
	file  int
	class int // index into graph.classes, or -1
}

type class struct {
	*php.Class
	file              int
	parents, children []int
	methods           []node
}

func (g *graph) classNode(class int) node { return node(len(g.units) + class) }
func (g *graph) nameNode(name int) node   { return node(len(g.units) + len(g.classes) + name) }
func (g *graph) size() int                { return int(g.nameNode(len(g.methods))) }

func (t *Tree) index() {
	t.classesNamed, t.functionsNamed, t.methodNames = map[php.Symbol][]int{}, map[php.Symbol][]node{}, map[php.Symbol]int{}
	t.shortNamed = map[php.Symbol][]int{}
	for id, file := range t.Files {
		firstClass := len(t.classes)
		for i := range file.Classes {
			c := &file.Classes[i]
			t.classesNamed[c.Name] = append(t.classesNamed[c.Name], len(t.classes))
			t.shortNamed[c.ShortName] = append(t.shortNamed[c.ShortName], len(t.classes))
			t.classes = append(t.classes, class{Class: c, file: id})
		}
		t.firstUnit = append(t.firstUnit, node(len(t.units)))
		for i := range file.Units {
			t.addUnit(unit{&file.Units[i], id, -1}, firstClass)
		}
	}
	for id := range t.classes {
		c := &t.classes[id]
		for _, name := range c.Parents {
			if parent, ok := t.class(c.file, name); ok && parent != id {
				c.parents = append(c.parents, parent)
				t.classes[parent].children = append(t.classes[parent].children, id)
			}
		}
	}
	t.indexWords()
}

func (t *Tree) addUnit(u unit, firstClass int) {
	id := node(len(t.units))
	if u.Class >= 0 {
		u.class = firstClass + u.Class
		name, known := t.methodNames[u.Name]
		if !known {
			name = len(t.methods)
			t.methods = append(t.methods, nil)
			t.methodNames[u.Name] = name
		}
		t.methods[name] = append(t.methods[name], id)
		t.classes[u.class].methods = append(t.classes[u.class].methods, id)
	} else if u.Name != 0 {
		t.functionsNamed[u.Name] = append(t.functionsNamed[u.Name], id)
	}
	t.units = append(t.units, u)
}

// class finds the declaration of a class, which makes a class map of any autoloader unnecessary.
func (t *Tree) class(from int, name php.Symbol) (int, bool) {
	declared := t.classesNamed[name]
	if len(declared) == 0 || name == 0 {
		return 0, false
	}
	return nearest(t, from, declared, func(class int) int { return t.classes[class].file }), true
}

// maxAncestors ends the search through a hierarchy that, as names may be resolved wrongly, has a cycle.
const maxAncestors = 64

// lineage lists classes and their ancestors, nearest first.
func (g *graph) lineage(buffer []int, classes ...int) []int {
	line := append(buffer[:0], classes...)
	for i := 0; i < len(line) && len(line) < maxAncestors; i++ {
		for _, parent := range g.classes[line[i]].parents {
			if !slices.Contains(line, parent) {
				line = append(line, parent)
			}
		}
	}
	return line
}

// method finds a method in the classes or their ancestors.
func (g *graph) method(name php.Symbol, classes ...int) (node, bool) {
	var buffer [maxAncestors]int
	for _, class := range g.lineage(buffer[:], classes...) {
		for _, method := range g.classes[class].methods {
			if g.units[method].Name == name {
				return method, true
			}
		}
	}
	return 0, false
}
