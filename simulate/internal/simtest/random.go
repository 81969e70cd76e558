package simtest

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/apctune/apctune/simulate/workload"
)

// Main runs a package's tests with a fixed seed for rapid, unless the command line gives another.
func Main(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// RandomWorkload is small, but has every kind of event and every optional field, and bursts as well as pauses.
func RandomWorkload(seed uint64, engine workload.Engine) *workload.Workload {
	r := rand.New(rand.NewPCG(seed, 0))
	w := &workload.Workload{Header: workload.Header{Engine: engine}, Sizes: workload.Measured}
	if engine != workload.APCu {
		addScripts(w, r)
	}
	if engine != workload.OPcache {
		addUserOps(w, r)
	}
	now, pace := uint32(1_700_000_000), 1+r.IntN(8)
	for range 3000 {
		if r.IntN(pace) == 0 {
			now += uint32(1 + r.IntN(2)*r.IntN(2)*r.IntN(2)*r.IntN(12))
		}
		event := workload.Event{Time: now}
		switch chance := r.IntN(1000); {
		case chance < 3:
			event.Kind = []workload.Kind{workload.Reset, workload.Restart, workload.Release}[chance]
		case engine == workload.APCu || engine == workload.APC && chance > 800:
			event.Kind, event.ID = []workload.Kind{workload.Get, workload.Get, workload.Get, workload.Store, workload.Delete}[r.IntN(5)], skewed(r, len(w.Ops))
		case chance < 20:
			for range r.IntN(4) {
				w.Events = append(w.Events, workload.Event{Time: now, Kind: workload.Change, ID: skewed(r, len(w.Files))})
			}
			continue
		default:
			event.Kind, event.ID = workload.Request, skewed(r, len(w.Routes))
		}
		w.Events = append(w.Events, event)
	}
	return w
}

func skewed(r *rand.Rand, n int) uint32 { return uint32(r.IntN(1 + r.IntN(n))) }

func addScripts(w *workload.Workload, r *rand.Rand) {
	files := 5 + r.IntN(300)
	for i := range files {
		size := int64(500 + r.IntN(1+r.IntN(90_000)))
		f := workload.File{Path: fmt.Sprintf("/srv/site%d/f%d.php", i%4, i), SourceBytes: size / 3, CachedBytes: size,
			Content: fmt.Sprint(r.IntN(files)), InternedBytes: size / 4, UninternedBytes: size * 3 / 2, Relative: r.IntN(6) == 0}
		if r.IntN(4) == 0 {
			f.ExtraKeys, f.LinkBytes, f.Parents = r.IntN(3), size/8, []uint32{skewed(r, files)}
		}
		w.Files = append(w.Files, f)
	}
	for i := range 1 + r.IntN(25) {
		route := workload.Route{Name: fmt.Sprint(i), IncludedAs: map[int]string{}}
		for position := range 1 + r.IntN(60) {
			file := skewed(r, files)
			route.Files = append(route.Files, file)
			if r.IntN(20) == 0 {
				route.IncludedAs[position] = "/srv/.." + w.Files[file].Path
			}
		}
		w.Routes = append(w.Routes, route)
	}
}

func addUserOps(w *workload.Workload, r *rand.Rand) {
	for i := range 1 + r.IntN(900) {
		w.Keys = append(w.Keys, fmt.Sprintf("key:é%d", i))
	}
	for range 2 * len(w.Keys) {
		w.Ops = append(w.Ops, workload.UserOp{Key: uint32(r.IntN(len(w.Keys))), Bytes: skewed(r, 20_000), TTL: []int32{0, 0, -1, 5, 200}[r.IntN(5)]})
	}
}
