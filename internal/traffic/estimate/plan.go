package estimate

import (
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// How far the total size of a known set of files may be from its estimate.
const lowSizes, highSizes = 0.85, 1.15

// internedBase is what PHP 8.2 with Debian's usual extensions interns at start-up.
const internedBase = 313_584

// plan says which files each route loads, at the least, probably, and at the most.
type plan struct {
	sizes              workload.Sizes
	files              []workload.File
	low, likely, high  []workload.Route
	routeOfKind        []uint32
	notes, lowerBounds []string
}

func (p *plan) workload(target directives.Target) *workload.Workload {
	header := workload.Header{Engine: workload.OPcache, InternedBase: internedBase}
	if !target.APC.IsZero() {
		header = workload.Header{Engine: workload.APC, EngineVersion: target.APC.String()}
	}
	if !target.PHP.IsZero() {
		header.PHP = target.PHP.String()
	}
	variant := func(routes []workload.Route, scale float64) *workload.Workload {
		return &workload.Workload{Header: header, Sizes: p.sizes, Files: scaled(p.files, scale), Routes: routes}
	}
	w := variant(p.likely, 1)
	w.Low, w.High = variant(p.low, lowSizes), variant(p.high, highSizes)
	w.Notes, w.LowerBounds = p.notes, p.lowerBounds
	return w
}

// deal shares files out among routes, so that all of them load but no request loads them all.
func deal(routes []workload.Route, files []uint32) {
	for i := range routes {
		share := files[len(files)*i/len(routes) : len(files)*(i+1)/len(routes)]
		routes[i].Files = slices.Concat(routes[i].Files, share)
	}
}

func scaled(files []workload.File, scale float64) []workload.File {
	files = slices.Clone(files)
	for i := range files {
		file := &files[i]
		for _, size := range []*int64{&file.CachedBytes, &file.InternedBytes, &file.UninternedBytes, &file.LinkBytes} {
			*size = aligned(float64(*size) * scale)
		}
	}
	return files
}

// aligned rounds to the 8 bytes that both engines allocate in.
func aligned(size float64) int64 { return (int64(size) + 7) &^ 7 }
