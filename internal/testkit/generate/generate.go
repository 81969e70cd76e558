// Package generate makes the inputs of benchmarks. Each is a day of traffic, and the same on every run.
package generate

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/apctune/apctune/simulate/workload"
)

const (
	start = 1_700_000_000
	day   = 86_400
)

// The application is five sites that run the same code, each with about 350 includes a request and 90 MB in all.
const (
	sites           = 5
	coreFiles       = 330
	optionalFiles   = 60
	routesPerSite   = 12
	deploys         = 4
	changesInDeploy = 300
)

func seeded(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(1, stream)) }

func timeOf(i, count int) uint32 { return uint32(start + int64(i)*day/int64(count)) }

// popular picks from n items, the earlier ones more often, by Zipf's law.
func popular(random *rand.Rand, n int) func() uint64 {
	return rand.NewZipf(random, 1.01, 1, uint64(n-1)).Uint64
}

// Application gives the files and routes of an OPcache trace, with deploys in place but no requests.
func Application() *workload.Workload {
	w := &workload.Workload{
		Header: workload.Header{PHP: "8.2.37", Engine: workload.OPcache, EngineVersion: "8.2.37", InternedBase: 313_584},
		Sizes:  workload.Measured,
	}
	for site := range sites {
		addSite(w, site)
	}
	random := seeded(1)
	for deploy := range deploys {
		for _, file := range random.Perm(len(w.Files))[:changesInDeploy] {
			w.Events = append(w.Events, workload.Event{Time: timeOf(deploy+1, deploys+1), ID: uint32(file), Kind: workload.Change})
		}
	}
	return w
}

func addSite(w *workload.Workload, site int) {
	random, first := seeded(2), uint32(len(w.Files))
	for i := range coreFiles + optionalFiles {
		source := int64(math.Exp(9.3+1.1*random.NormFloat64())) &^ 31
		file := workload.File{
			Path: fmt.Sprintf("/srv/site%d/lib/file%03d.php", site, i), Content: fmt.Sprint(i),
			SourceBytes: source, CachedBytes: 1000 + 2*source, UninternedBytes: 1000 + 3*source, InternedBytes: 64,
		}
		if site == 0 {
			file.InternedBytes += source / 4
		}
		if i%5 == 4 {
			file.LinkBytes, file.Parents = source/4, []uint32{first + uint32(random.IntN(min(i, coreFiles)))}
		}
		w.Files = append(w.Files, file)
	}
	for i := range routesPerSite {
		route := workload.Route{Name: fmt.Sprintf("site%d-%d", site, i), URL: fmt.Sprintf("/site%d/index.php?view=%d", site, i)}
		for file := range uint32(coreFiles + optionalFiles) {
			if file < coreFiles || random.IntN(3) == 0 {
				route.Files = append(route.Files, first+file)
			}
		}
		w.Routes = append(w.Routes, route)
	}
}

// Traffic gives Application with requests.
func Traffic(requests int) *workload.Workload {
	w := Application()
	route := popular(seeded(3), len(w.Routes))
	for i := range requests {
		w.Events = append(w.Events, workload.Event{Time: timeOf(i, requests), ID: uint32(route())})
	}
	slices.SortStableFunc(w.Events, func(a, b workload.Event) int { return cmp.Compare(a.Time, b.Time) })
	return w
}

// AccessLog gives a combined log for Application: three tenths static files, and a long tail of URLs.
func AccessLog(lines int) []byte {
	const agent = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0 Safari/537.36"
	var log bytes.Buffer
	routes, random := Application().Routes, seeded(4)
	route := popular(random, len(routes))
	for i := range lines {
		url := routes[route()].URL
		if draw := random.Float64(); draw < 0.3 {
			url = fmt.Sprintf("/uploads/photo-%d.jpg", random.IntN(50_000))
		} else if draw < 0.45 {
			url += fmt.Sprintf("&utm_campaign=%d", random.IntN(100_000))
		}
		stamp := time.Unix(int64(timeOf(i, lines)), 0).UTC().Format("02/Jan/2006:15:04:05 -0700")
		fmt.Fprintf(&log, "192.0.2.%d - - [%s] \"GET %s HTTP/1.1\" 200 %d \"-\" %q\n", 1+random.IntN(254), stamp, url, 500+random.IntN(60_000), agent)
	}
	return log.Bytes()
}

// UserCache gives an APCu trace of read-through operations over at most 200,000 keys.
func UserCache(operations int) *workload.Workload {
	const keys, largest = 200_000, 200_000
	w := &workload.Workload{
		Header: workload.Header{PHP: "8.2.37", Engine: workload.APCu, EngineVersion: "5.1.22"},
		Sizes:  workload.Measured,
	}
	random, ids := seeded(5), map[uint64]uint32{}
	key := popular(random, keys)
	for i := range operations {
		item := key()
		id, known := ids[item]
		if !known {
			id = uint32(len(ids))
			ids[item], w.Keys = id, append(w.Keys, fmt.Sprintf("item:%d", item))
			w.Ops = append(w.Ops, workload.UserOp{Key: id, Bytes: uint32(min(1+math.Exp(6.5+1.2*random.NormFloat64()), largest))})
		}
		w.Events = append(w.Events, workload.Event{Time: timeOf(i, operations), ID: id, Kind: workload.Get})
	}
	return w
}
