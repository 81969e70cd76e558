package reach

import (
	"path"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// edge says that a node follows from another, with some chance.
type edge struct {
	to     node
	chance float32
}

// Walker finds what loads from entry scripts. It keeps the edges that it has worked out for its next walk.
type Walker struct {
	*Tree
	odds  *Odds
	edges [][]edge
	found []edge
}

// Walker starts afresh. Each is for one goroutine.
func (t *Tree) Walker(odds *Odds) *Walker {
	return &Walker{Tree: t, odds: odds, edges: make([][]edge, t.nameNode(0))}
}

func (w *Walker) edgesFrom(n node) []edge {
	if w.edges[n] == nil {
		w.found = w.found[:0]
		if int(n) < len(w.units) {
			w.unitEdges(n)
		} else {
			w.classEdges(int(n) - len(w.units))
		}
		w.edges[n] = append(make([]edge, 0, len(w.found)), w.found...)
	}
	return w.edges[n]
}

func (w *Walker) link(to node, chance float32) { w.found = append(w.found, edge{to, chance}) }

func (w *Walker) classEdges(id int) {
	c := &w.classes[id]
	w.link(w.firstUnit[c.file], 1)
	for _, parent := range c.parents {
		w.link(w.classNode(parent), 1)
	}
	for _, magic := range []string{"__construct", "__invoke", "__get", "__call"} {
		if method, ok := w.method(php.SymbolOf(magic), id); ok {
			w.link(method, 1)
		}
	}
	for _, method := range c.methods {
		w.link(method, w.odds.Unseen)
	}
	if c.Abstract {
		for _, child := range c.children {
			w.link(w.classNode(child), w.odds.Subclass*share(w.odds.Subclasses, len(c.children)))
		}
	}
}

func (w *Walker) unitEdges(n node) {
	u := &w.units[n]
	if n == w.firstUnit[u.file] {
		w.fileEdges(u.file)
	}
	mentions := 0
	for _, ref := range u.Refs {
		if ref.Kind == php.Mention && w.classesNamed[ref.Name] != nil {
			mentions++
		}
	}
	for _, ref := range u.Refs {
		w.refEdges(u, ref, share(w.odds.Several, mentions))
	}
	w.pathEdges(u)
}

// fileEdges adds what loading a file implies: its classes' parents, and for Composer the files it always includes.
func (w *Walker) fileEdges(file int) {
	for _, parent := range w.Inheritance(file).Parents {
		w.link(w.firstUnit[parent], 1)
	}
	folder, base := path.Split(w.Files[file].Path)
	if list, ok := w.byPath[folder+"autoload_files.php"]; ok && base == "autoload_real.php" {
		for _, ref := range w.Files[list].Units[0].Paths {
			for _, id := range w.resolve(list, ref.Pattern) {
				w.link(w.firstUnit[id], 1)
			}
		}
	}
}

func (w *Walker) pathEdges(u *unit) {
	for _, ref := range u.Paths {
		chance, files := w.odds.of(ref.Guards), w.resolve(u.file, ref.Pattern)
		if !ref.Included {
			chance *= w.odds.NamedPath * share(w.odds.Several, len(u.Paths))
		}
		if !ref.Globbed {
			chance *= share(1, len(files))
		}
		for _, file := range files {
			w.link(w.firstUnit[file], chance)
		}
	}
}

func (w *Walker) refEdges(u *unit, ref php.Ref, mentionShare float32) {
	chance := w.odds.of(ref.Guards)
	switch ref.Kind {
	case php.New:
		w.instance(u, ref.Name, chance)
	case php.Injected:
		w.instance(u, ref.Name, chance*w.odds.Injected)
	case php.Mention:
		w.instance(u, ref.Name, chance*w.odds.Mention*mentionShare)
		w.function(u, ref.Name, chance*w.odds.Callback)
	case php.Stem:
		files := w.withoutFarthest(u.file, w.stems[ref.Name])
		for _, file := range files {
			w.use(file, chance*w.odds.Stem*share(usualMatches, len(files)), w.link)
		}
	case php.Call:
		w.function(u, ref.Name, chance)
	case php.Static, php.StaticCall:
		if class, ok := w.class(u.file, ref.Name); ok {
			w.link(w.firstUnit[w.classes[class].file], chance)
			w.call(ref.Member, chance, class)
		}
	case php.ParentCall:
		if u.class >= 0 {
			w.call(ref.Member, chance, w.classes[u.class].parents...)
		}
	case php.OwnCall:
		if u.class >= 0 {
			w.call(ref.Member, chance, u.class)
		}
		w.callByName(ref.Member, chance)
	case php.MethodCall:
		w.callByName(ref.Member, chance)
	case php.Callback:
		w.callByName(ref.Member, chance*w.odds.Callback)
	}
}

// usualMatches is how many of the files that fit a word or stem are meant: perhaps a controller and a model.
const usualMatches = 2

// use loads a file that was picked by a computed name. What it declares is then called by computed names too.
func (w *Walker) use(file int, chance float32, reach func(node, float32)) {
	reach(w.firstUnit[file], chance)
	for i := range w.Files[file].Units[1:] {
		n := w.firstUnit[file] + node(1+i)
		if reach(n, chance*w.odds.Action); w.units[n].class >= 0 {
			reach(w.classNode(w.units[n].class), chance)
		}
	}
}

func (w *Walker) instance(u *unit, name php.Symbol, chance float32) {
	if class, ok := w.class(u.file, name); ok {
		w.link(w.classNode(class), chance)
	}
}

// function links to each of a few declarations, as only the one whose file loads will run. Many mean many sites.
func (w *Walker) function(u *unit, name php.Symbol, chance float32) {
	const few = 3
	declared := w.functionsNamed[name]
	if len(declared) > few {
		declared = []node{nearest(w.Tree, u.file, declared, func(n node) int { return w.units[n].file })}
	}
	for _, function := range declared {
		if w.link(function, chance); len(declared) == 1 {
			w.link(w.firstUnit[w.units[function].file], chance*w.odds.Needed)
		}
	}
}

func (w *Walker) call(name php.Symbol, chance float32, classes ...int) {
	if method, ok := w.method(name, classes...); ok {
		w.link(method, chance)
	}
}

func (w *Walker) callByName(name php.Symbol, chance float32) {
	if id, ok := w.methodNames[name]; ok {
		w.link(w.nameNode(id), chance)
	}
}
