package reach

import (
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
	wiring Wiring
	edges  [][]edge
	found  []edge
}

// Walker starts afresh. Each is for one goroutine.
func (t *Tree) Walker(wiring Wiring) *Walker {
	return &Walker{Tree: t, wiring: wiring, edges: make([][]edge, t.nameNode(0))}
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
		w.link(method, unseenOdds)
	}
	if c.Abstract {
		for _, child := range c.children {
			w.link(w.classNode(child), subclassOdds*share(several, len(c.children)))
		}
	}
}

func (w *Walker) unitEdges(n node) {
	u := &w.units[n]
	if n == w.firstUnit[u.file] {
		for _, parent := range w.Inheritance(u.file).Parents {
			w.link(w.firstUnit[parent], 1)
		}
		w.wiredEdges(u.file)
	}
	mentions := 0
	for _, ref := range u.Refs {
		if ref.Kind == php.Mention && w.classesNamed[ref.Name] != nil {
			mentions++
		}
	}
	for _, ref := range u.Refs {
		w.refEdges(u, ref, share(several, mentions))
	}
	w.pathEdges(u)
}

func (w *Walker) pathEdges(u *unit) {
	for _, ref := range u.Paths {
		chance, files := oddsOf(ref.Guards), w.resolve(u.file, ref.Pattern)
		if !ref.Included {
			chance *= namedPathOdds * share(several, len(u.Paths))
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
	chance := oddsOf(ref.Guards)
	switch ref.Kind {
	case php.New:
		w.instance(u, ref.Name, chance)
	case php.Injected:
		w.instance(u, ref.Name, chance*injectedOdds)
	case php.Mention:
		w.instance(u, ref.Name, chance*mentionOdds*mentionShare)
		w.function(u, ref.Name, chance*callbackOdds)
	case php.Service:
		w.instanceByShortName(u, ref.Name, chance*injectedOdds)
	case php.Short:
		w.instanceByShortName(u, ref.Name, chance*mentionOdds)
	case php.Stem:
		files := w.withoutFarthest(u.file, w.stems[ref.Name])
		for _, file := range files {
			w.use(file, chance*stemOdds*share(usualMatches, len(files)), w.link)
		}
	case php.Call:
		w.function(u, ref.Name, chance)
	case php.Static, php.StaticCall:
		if class, ok := w.class(u.file, ref.Name); ok {
			w.link(w.firstUnit[w.classes[class].file], chance)
			w.staticCall(ref.Member, chance, class)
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
	case php.Hook:
		w.function(u, ref.Name, chance*hookOdds)
		w.callByName(ref.Member, chance*hookOdds)
	case php.Callback:
		w.callByName(ref.Member, chance*callbackOdds)
	}
}

// usualMatches is how many of the files that fit a word or stem are meant: perhaps a controller and a model.
const usualMatches = 2

// use loads a file that was picked by a computed name. What it declares is then called by computed names too.
func (w *Walker) use(file int, chance float32, reach func(node, float32)) {
	reach(w.firstUnit[file], chance)
	members := w.Files[file].Units[1:]
	for i := range members {
		n := w.firstUnit[file] + node(1+i)
		reach(n, chance*max(actionOdds, share(1, len(members))))
		if w.units[n].class >= 0 {
			reach(w.classNode(w.units[n].class), chance)
		}
	}
}

func (w *Walker) instance(u *unit, name php.Symbol, chance float32) {
	if class, ok := w.class(u.file, name); ok {
		w.link(w.classNode(class), chance)
	}
}

// instanceByShortName takes only a name that one class has, and only in the same package as the code that uses it.
func (w *Walker) instanceByShortName(u *unit, name php.Symbol, chance float32) {
	const maxDepth = 3
	if classes := w.shortNamed[name]; len(classes) == 1 {
		if _, beyond := w.sharedFolders(u.file, w.classes[classes[0]].file); beyond <= maxDepth {
			w.link(w.classNode(classes[0]), chance)
		}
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
		w.link(function, chance)
		if len(declared) == 1 {
			w.link(w.firstUnit[w.units[function].file], chance*neededOdds)
		}
	}
}

func (w *Walker) call(name php.Symbol, chance float32, classes ...int) {
	if method, ok := w.method(name, classes...); ok {
		w.link(method, chance)
	}
}

// staticCall takes a method that a class does not have for one that it passes on to some object, as a facade does.
func (w *Walker) staticCall(name php.Symbol, chance float32, class int) {
	if method, ok := w.method(name, class); ok {
		w.link(method, chance)
	} else if name != 0 {
		w.call(php.SymbolOf("__callStatic"), chance, class)
		w.callByName(name, chance)
	}
	if name == php.SymbolOf("make") || name == php.SymbolOf("create") || name == php.SymbolOf("instance") {
		w.link(w.classNode(class), chance) // these usually end in "new static"
	}
}

func (w *Walker) callByName(name php.Symbol, chance float32) {
	if id, ok := w.methodNames[name]; ok {
		w.link(w.nameNode(id), chance)
	}
}
