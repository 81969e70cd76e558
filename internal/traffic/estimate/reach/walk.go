package reach

import (
	"math"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// Reached is a file and the chance that it loads.
type Reached struct {
	File   int
	Chance float32
}

// Nodes are settled in order of falling chance, in this many steps down to the least that is followed.
const (
	levels      = 256
	leastChance = 0.005
)

type state struct {
	best    float32 // by the likeliest way
	overall float32 // by all ways, were they independent
	settled float32 // 0 until then
	level   uint16  // where it is queued, from 1
}

type walk struct {
	*Walker
	states  []state
	queue   [levels + 1][]node
	level   int
	waiting map[int][]edge // calls of functions whose file has not loaded
	reached []Reached
}

// From lists the files that may load when the scripts run for URLs with these values, the likeliest first. A value is a
// path or that of a parameter, with only the words that the tree knows.
func (w *Walker) From(scripts []int, values []string) []Reached {
	k := walk{Walker: w, states: make([]state, w.size()), waiting: map[int][]edge{}, level: 1}
	for _, script := range scripts {
		k.offer(w.firstUnit[script], 1)
	}
	for _, start := range w.wiring.Starts {
		w.use(start.File, start.Chance, k.offer)
	}
	for _, value := range values {
		k.offerValue(value)
	}
	for ; k.level <= levels; k.level++ {
		for i := 0; i < len(k.queue[k.level]); i++ {
			if n := k.queue[k.level][i]; k.states[n].settled == 0 {
				k.settle(n)
			}
		}
	}
	return k.reached
}

// offerValue takes product/category as one file's name if there is such a file, and else as two words.
func (k *walk) offerValue(value string) {
	offerAll := func(files []int) {
		for _, file := range files {
			k.use(file, wordOdds*share(usualMatches, len(files)), k.offer)
		}
	}
	words := strings.FieldsFunc(value, func(r rune) bool { return r == '/' || r == ':' || r == '*' })
	if files := k.stems[php.SymbolOf(strings.Join(words[max(len(words)-2, 0):], "/"))]; len(files) > 0 {
		offerAll(files)
		return
	}
	for _, word := range words {
		offerAll(k.words[wordSymbol([]byte(word))])
	}
}

func (k *walk) chance(s *state) float32 { return s.best + support*(s.overall-s.best) }

func (k *walk) offer(n node, chance float32) {
	s := &k.states[n]
	if s.settled > 0 || chance < leastChance {
		return
	}
	limit := k.limit(n)
	if limit < leastChance {
		return
	}
	s.best, s.overall = min(max(s.best, chance), limit), min(s.overall+chance*(1-s.overall), limit)
	level := 1 + int((levels-1)*math.Log(float64(k.chance(s)))/math.Log(leastChance))
	level = min(max(level, k.level), levels)
	if s.level == 0 || level < int(s.level) {
		s.level = uint16(level)
		k.queue[level] = append(k.queue[level], n)
	}
}

func (k *walk) settle(n node) {
	chance := k.chance(&k.states[n])
	if int(n) < len(k.units) && !k.canRun(n, chance) {
		return
	}
	k.states[n].settled = chance
	switch {
	case n >= k.nameNode(0):
		for _, method := range k.methods[n-k.nameNode(0)] {
			k.offer(method, virtualOdds*min(chance, k.states[k.classNode(k.units[method].class)].settled))
		}
		return
	case n >= k.classNode(0):
		for _, method := range k.classes[n-k.classNode(0)].methods {
			k.offer(method, virtualOdds*min(chance, k.states[k.nameNode(k.methodNames[k.units[method].Name])].settled))
		}
	case n == k.firstUnit[k.units[n].file]:
		file := k.units[n].file
		k.reached = append(k.reached, Reached{file, chance})
		for _, call := range k.waiting[file] {
			k.offer(call.to, min(call.chance, chance))
		}
	}
	for _, e := range k.edgesFrom(n) {
		k.offer(e.to, chance*e.chance)
	}
}

// canRun puts a function aside until its file loads: PHP has no autoloader for functions.
func (k *walk) canRun(n node, chance float32) bool {
	u := &k.units[n]
	if top := k.firstUnit[u.file]; n == top || u.class >= 0 || k.states[top].settled > 0 {
		return true
	}
	k.waiting[u.file] = append(k.waiting[u.file], edge{n, chance})
	k.states[n] = state{}
	return false
}
