package reach

// Wiring is what is known of an application beyond its PHP source.
type Wiring struct {
	Starts []Reached // files that load by a name that the source does not spell out
	Uses   []Uses
	Limits []float32 // for each file, the most that its chance can be, whatever refers to it; nil sets none
}

// Uses says that a file, when it loads, brings others with some chance.
type Uses struct {
	By     int
	Files  []int
	Chance float32
}

func (w *Walker) limit(n node) float32 {
	switch {
	case w.wiring.Limits == nil || n >= w.nameNode(0):
		return Always
	case n >= w.classNode(0):
		return w.wiring.Limits[w.classes[n-w.classNode(0)].file]
	}
	return w.wiring.Limits[w.units[n].file]
}

func (w *Walker) wiredEdges(file int) {
	for _, uses := range w.wiring.Uses {
		if uses.By != file {
			continue
		}
		for _, used := range uses.Files {
			if len(w.Files[used].Classes) == 0 {
				w.link(w.firstUnit[used], uses.Chance) // its functions run only when they are called
			} else {
				w.use(used, uses.Chance, w.link)
			}
		}
	}
}
