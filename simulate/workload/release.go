package workload

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/directives"
)

// mostReleaseItems bounds the files, includes and events that added releases may bring.
const mostReleaseItems = 20_000_000

// WithReleases gives the workload with a deploy at every interval after its first event. In place, a deploy rewrites
// every file; by symlink, later requests use a copy in a new folder; a container starts PHP anew.
func (w *Workload) WithReleases(every time.Duration, how directives.Deploy) (*Workload, error) {
	if every < time.Second {
		return nil, fmt.Errorf("%s between deploys is less than a second", every)
	}
	if len(w.Events) == 0 {
		return w, nil
	}
	interval, first := uint64(every/time.Second), uint64(w.Events[0].Time)
	releases := (uint64(w.Events[len(w.Events)-1].Time) - first) / interval
	if items := releases * w.itemsOfRelease(how); items > mostReleaseItems {
		return nil, fmt.Errorf("%d deploys are too many to simulate: use a longer interval or a shorter log", releases)
	}
	out := *w
	out.Files, out.Routes, out.Events = slices.Clone(w.Files), slices.Clone(w.Routes), make([]Event, 0, len(w.Events))
	out.Sites = slices.Clone(w.Sites)
	for i, site := range out.Sites {
		out.Sites[i].Files, out.Sites[i].Routes = slices.Clone(site.Files), slices.Clone(site.Routes)
	}
	var fileShift, routeShift uint32
	next := first + interval
	for _, event := range w.Events {
		for ; next <= uint64(event.Time); next += interval {
			out.deploy(w, uint32(next), how)
			fileShift, routeShift = uint32(len(out.Files)-len(w.Files)), uint32(len(out.Routes)-len(w.Routes))
		}
		switch event.Kind {
		case Request:
			event.ID += routeShift
		case Change:
			event.ID += fileShift
		}
		out.Events = append(out.Events, event)
	}
	for _, bound := range []**Workload{&out.Low, &out.High} {
		if *bound != nil {
			var err error
			*bound, err = (*bound).WithReleases(every, how)
			if err != nil {
				return nil, err
			}
		}
	}
	return &out, nil
}

func (w *Workload) itemsOfRelease(how directives.Deploy) uint64 {
	const itemsPerFileCopy = 20 // a File takes about that many times the memory of an event
	switch how {
	case directives.Container:
		return 2
	case directives.InPlace:
		return 1 + uint64(len(w.Files))
	}
	items := 1 + itemsPerFileCopy*len(w.Files)
	for _, route := range w.Routes {
		items += len(route.Files)
	}
	return uint64(items)
}

func (w *Workload) deploy(original *Workload, now uint32, how directives.Deploy) {
	w.Events = append(w.Events, Event{Time: now, Kind: Release})
	switch how {
	case directives.Container:
		w.Events = append(w.Events, Event{Time: now, Kind: Restart})
	case directives.InPlace:
		for id := range w.Files {
			w.Events = append(w.Events, Event{Time: now, Kind: Change, ID: uint32(id)})
		}
	default:
		w.addCopy(original, fmt.Sprintf("release-%d/", now))
	}
}

// addCopy appends the files and routes of the original, moved into a new folder.
func (w *Workload) addCopy(original *Workload, folder string) {
	const internedPathOverhead = 32
	root, shift := original.commonFolder(), uint32(len(w.Files))
	moved := func(name string) string {
		if rest, inside := strings.CutPrefix(name, root); inside {
			return root + folder + rest
		}
		return name
	}
	for i, site := range original.Sites {
		w.Sites[i].Files = append(w.Sites[i].Files, shifted(site.Files, shift)...)
		w.Sites[i].Routes = append(w.Sites[i].Routes, shifted(site.Routes, uint32(len(w.Routes)))...)
	}
	for i, f := range original.Files {
		if f.Content == "" {
			f.Content, w.Files[i].Content = f.Path, f.Path
		}
		f.Path, f.Parents, f.Inode = moved(f.Path), shifted(f.Parents, shift), 0
		f.InternedBytes = min(f.InternedBytes, int64(len(f.Path))+internedPathOverhead) // only its path is a new string
		w.Files = append(w.Files, f)
	}
	for _, route := range original.Routes {
		spellings := map[int]string{}
		for position, name := range route.IncludedAs {
			spellings[position] = moved(name)
		}
		route.Name, route.Files, route.IncludedAs = folder+route.Name, shifted(route.Files, shift), spellings
		w.Routes = append(w.Routes, route)
	}
}

func shifted(ids []uint32, shift uint32) []uint32 {
	ids = slices.Clone(ids)
	for i := range ids {
		ids[i] += shift
	}
	return ids
}

// commonFolder gives the deepest folder that holds every file, with its final slash.
func (w *Workload) commonFolder() (root string) {
	for i, f := range w.Files {
		if i == 0 {
			root, _ = path.Split(f.Path)
		}
		for !strings.HasPrefix(f.Path, root) {
			root, _ = path.Split(root[:len(root)-1])
		}
	}
	return root
}
