package load

import (
	"fmt"
	"maps"
	"path"

	"github.com/apctune/apctune/simulate/workload"
)

// joined is the workload of several sites while it is put together.
type joined struct {
	*workload.Workload
	fileIDs     [][]uint32 // by site: the new number of each of its files
	routeShifts []uint32   // by site: the new number of its first route
	separated   []*site    // traces whose paths were taken
	shared      int        // files that a later site has in common with an earlier one

	byPath   map[string]uint32
	contents map[string]bool // of the files of earlier sites
}

// joinCode joins the files and routes of one variant of each site's workload.
func joinCode(sites []*site, variant func(*workload.Workload) *workload.Workload) *joined {
	files := 0
	for _, s := range sites {
		files += len(variant(s.work).Files)
	}
	j := &joined{
		Workload: &workload.Workload{Files: make([]workload.File, 0, files)},
		byPath:   make(map[string]uint32, files), contents: map[string]bool{},
	}
	for _, s := range sites {
		j.addSite(s, variant(s.work))
	}
	return j
}

func (j *joined) addSite(s *site, w *workload.Workload) {
	// Two document roots that lead to one file share it. Two traces of containers may each have their own /app.
	ownCopy := s.app != nil && s.docroot == "" || s.trace != nil && j.hasEntryScriptsOf(w)
	if ownCopy && s.trace != nil {
		j.separated = append(j.separated, s)
	}
	suffix := fmt.Sprintf(" (%s)", s.name)
	ids := j.addFiles(w.Files, ownCopy, suffix)
	shift := uint32(len(j.Routes))
	routeIDs := make([]uint32, len(w.Routes))
	for i, route := range w.Routes {
		route.Name, route.Files = s.name+":"+route.Name, renumbered(route.Files, ids)
		if ownCopy {
			route.IncludedAs = maps.Clone(route.IncludedAs)
			for position := range route.IncludedAs {
				route.IncludedAs[position] += suffix
			}
		}
		routeIDs[i] = shift + uint32(i)
		j.Routes = append(j.Routes, route)
	}
	j.fileIDs, j.routeShifts = append(j.fileIDs, ids), append(j.routeShifts, shift)
	if len(w.Sites) == 0 {
		j.Sites = append(j.Sites, workload.Site{Name: s.name, Docroot: s.docroot, Files: ids, Routes: routeIDs})
	}
	for _, inner := range w.Sites { // a trace may hold several sites itself
		inner.Files, inner.Routes = renumbered(inner.Files, ids), renumbered(inner.Routes, routeIDs)
		j.Sites = append(j.Sites, inner)
	}
}

// hasEntryScriptsOf tells a second site at the same path from one that only shares a library or a tool with the first.
func (j *joined) hasEntryScriptsOf(w *workload.Workload) bool {
	taken := 0
	for _, route := range w.Routes {
		if len(route.Files) > 0 {
			_, has := j.byPath[w.Files[route.Files[0]].Path]
			taken += count(has)
		}
	}
	return taken > 0 && 2*taken >= len(w.Routes)
}

// addFiles gives the new number of each file. One whose path is taken is shared, or else gets the suffix.
func (j *joined) addFiles(files []workload.File, ownCopy bool, suffix string) []uint32 {
	ids, first := make([]uint32, len(files)), len(j.Files)
	for i, file := range files {
		file.Content = contentOf(&file)
		if j.contents[file.Content] {
			file.InternedBytes = min(file.InternedBytes, internedPathBytes(file.Path))
		}
		id, taken := j.byPath[file.Path]
		if taken && !ownCopy && j.Files[id].Content == file.Content {
			ids[i] = id
			j.shared++
			continue
		}
		if taken {
			file.Path, file.Inode = file.Path+suffix, 0
		}
		ids[i] = uint32(len(j.Files))
		j.byPath[file.Path] = ids[i]
		j.Files = append(j.Files, file)
	}
	for i := range j.Files[first:] {
		file := &j.Files[first+i]
		file.Parents = renumbered(file.Parents, ids)
		j.contents[file.Content] = true
	}
	return ids
}

// contentOf stands in for a missing digest, as in a saved reading. Files with the same name and size are taken for copies.
func contentOf(file *workload.File) string {
	if file.Content != "" {
		return file.Content
	}
	return fmt.Sprintf("%s/%s %d", path.Base(path.Dir(file.Path)), path.Base(file.Path), file.SourceBytes)
}

// internedPathBytes is all that a further copy of a file adds to the interned strings.
func internedPathBytes(filePath string) int64 {
	const stringHeader, alignment = 32, 8
	return int64(len(filePath)+stringHeader+alignment) &^ (alignment - 1)
}

func renumbered(old, ids []uint32) []uint32 {
	if old == nil {
		return nil
	}
	numbers := make([]uint32, len(old))
	for i, id := range old {
		numbers[i] = ids[id]
	}
	return numbers
}
