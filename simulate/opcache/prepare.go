package opcache

import (
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/apctune/apctune/simulate/workload"
)

type file struct {
	*workload.File
	group    int      // into Model.groups
	routeSet int      // shared by the files that exactly the same routes include
	parents  []uint32 // without cycles

	plainInclude bool // known not to be loaded by a _once form
}

// group is the files with one content. Only the first of them to be compiled brings its strings.
type group struct {
	firstStrings, laterStrings int64
}

type route struct {
	steps  []step
	folder int // of the entry script, which is the working directory

	changingRelatives []uint32 // files included by a relative path that the workload changes
}

// step is an include or, once the request has all ancestors of a file's classes, their linking.
type step struct {
	file uint32
	link bool
}

// Prepare derives from a workload what does not depend on the settings.
func Prepare(w *workload.Workload) *Model {
	m := &Model{workload: w, files: make([]file, len(w.Files)), routes: make([]route, len(w.Routes))}
	m.seconds = sync.OnceValue(func() []second { return indexSeconds(w.Events) })
	m.histories.deadlines = map[history]func() int64{}
	for i := range w.Files {
		f := &w.Files[i]
		m.files[i] = file{File: f, plainInclude: f.Relative || strings.Contains(f.Path, "/vendor/")} // as Composer loads classes
	}
	m.groupByContent()
	m.dropParentCycles()
	m.planRoutes()
	m.findRouteSets()
	m.findChangingRelatives()
	return m
}

func (m *Model) groupByContent() {
	byContent := map[string]int{}
	for i := range m.files {
		f := &m.files[i]
		id, seen := byContent[f.Content]
		if !seen || f.Content == "" {
			id = len(m.groups)
			byContent[f.Content] = id
			m.groups = append(m.groups, group{f.InternedBytes, f.InternedBytes})
		}
		g := &m.groups[id]
		f.group, g.firstStrings, g.laterStrings = id, max(g.firstStrings, f.InternedBytes), min(g.laterStrings, f.InternedBytes)
	}
}

// dropParentCycles is needed because classes form no cycle, but the files that declare several of them can.
func (m *Model) dropParentCycles() {
	const unseen, open, closed = 0, 1, 2
	state := make([]uint8, len(m.files))
	var visit func(id uint32)
	visit = func(id uint32) {
		if state[id] != unseen {
			return
		}
		state[id] = open
		for _, parent := range m.files[id].Parents {
			visit(parent)
			if state[parent] == closed {
				m.files[id].parents = append(m.files[id].parents, parent)
			}
		}
		state[id] = closed
	}
	for id := range m.files {
		visit(uint32(id))
	}
}

func (m *Model) planRoutes() {
	folders := map[string]int{}
	included, linked := make([]int, len(m.files)), make([]int, len(m.files)) // both hold a route's number plus one
	for i, r := range m.workload.Routes {
		if len(r.Files) == 0 {
			continue
		}
		folder := path.Dir(m.files[r.Files[0]].Path)
		if _, seen := folders[folder]; !seen {
			folders[folder] = len(folders)
		}
		m.routes[i] = route{folder: folders[folder], steps: m.planSteps(r.Files, i+1, included, linked)}
	}
	m.folders = max(len(folders), 1)
}

func (m *Model) planSteps(files []uint32, stamp int, included, linked []int) []step {
	steps := make([]step, 0, len(files))
	waiting := map[uint32][]uint32{} // by the parent that they wait for
	var tryLink func(id uint32)
	tryLink = func(id uint32) {
		parents := m.files[id].parents
		if at := slices.IndexFunc(parents, func(p uint32) bool { return linked[p] != stamp }); at >= 0 {
			waiting[parents[at]] = append(waiting[parents[at]], id)
			return
		}
		linked[id] = stamp
		if m.files[id].LinkBytes > 0 {
			steps = append(steps, step{file: id, link: true})
		}
		for _, child := range waiting[id] {
			tryLink(child)
		}
	}
	for _, id := range files {
		steps = append(steps, step{file: id})
		if included[id] != stamp {
			included[id] = stamp
			tryLink(id)
		}
	}
	return steps
}

// findRouteSets gives one number to all files that exactly the same routes include. It starts with one group, and
// splits it route by route.
func (m *Model) findRouteSets() {
	type split struct{ from, route, into int } // into is the part that the route includes
	splits := []split{{route: -1}}
	for r, route := range m.workload.Routes {
		for _, id := range route.Files {
			current := m.files[id].routeSet
			if splits[current].route == r {
				continue
			}
			if splits[splits[current].into].route != r {
				splits[current].into = len(splits)
				splits = append(splits, split{from: current, route: r})
			}
			m.files[id].routeSet = splits[current].into
		}
	}
	dense := map[int]int{}
	for i := range m.files {
		last := m.files[i].routeSet
		if _, seen := dense[last]; !seen {
			dense[last] = len(m.routeSets)
			var routes []uint32
			for s := last; s != 0; s = splits[s].from {
				routes = append(routes, uint32(splits[s].route))
			}
			m.routeSets = append(m.routeSets, routes)
		}
		m.files[i].routeSet = dense[last]
	}
}

func (m *Model) findChangingRelatives() {
	listed := make([]bool, len(m.files))
	for _, event := range m.workload.Events {
		if event.Kind != workload.Change || !m.files[event.ID].Relative || listed[event.ID] {
			continue
		}
		listed[event.ID] = true
		for _, r := range m.routeSets[m.files[event.ID].routeSet] {
			m.routes[r].changingRelatives = append(m.routes[r].changingRelatives, event.ID)
		}
	}
}
