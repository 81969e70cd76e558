// Package filecache compares the ways to run OPcache under plain CGI, where shared memory dies with each request.
package filecache

import (
	"time"

	"github.com/apctune/apctune/simulate/workload"
)

// Mode is a way to configure OPcache.
type Mode string

// The modes that are compared.
const (
	NoCache      Mode = "no cache"        // opcache.enable=0
	SharedMemory Mode = "shared memory"   // OPcache's defaults
	FileCache    Mode = "file_cache_only" // opcache.file_cache with opcache.file_cache_only=1
)

// Outcome is the mean cost of a request in one mode. Savings are shares of the cost with no cache, negative for a loss.
type Outcome struct {
	Mode         Mode    `json:"mode"`
	CompileMS    float64 `json:"compile_ms"` // to compile the request's scripts, or to load them
	RequestMS    float64 `json:"request_ms"` // with PHP's start-up and a typical time for running the code
	CompileSaved float64 `json:"compile_saved"`
	CPUSaved     float64 `json:"cpu_saved"`
	DiskBytes    int64   `json:"disk_bytes"` // for the largest tenant
}

// Comparison is the result for one workload.
type Comparison struct {
	Outcomes    []Outcome `json:"modes"` // NoCache, SharedMemory, FileCache
	Tenants     []Tenant  `json:"tenants"`
	Recommended Mode      `json:"recommended"`
}

// Compare gives the steady state, in which the cache files exist, plus the cost of rewriting those of changed scripts.
func Compare(w *workload.Workload) Comparison {
	included, rewritten := bytesPerRequest(w)
	rest := float64(startUp) + runPerByte*included
	uncached := compilePerByte * included
	outcome := func(mode Mode, compile float64) Outcome {
		o := Outcome{Mode: mode, CompileMS: compile / float64(time.Millisecond), RequestMS: (compile + rest) / float64(time.Millisecond)}
		if uncached > 0 {
			o.CompileSaved, o.CPUSaved = 1-compile/uncached, (uncached-compile)/(uncached+rest)
		}
		return o
	}
	onDisk := outcome(FileCache, loadPerByte*(included-rewritten)+(compilePerByte+optimisePerByte+writePerByte)*rewritten)
	c := Comparison{Tenants: tenantsOf(w), Recommended: NoCache}
	if len(c.Tenants) > 0 {
		onDisk.DiskBytes = c.Tenants[0].DiskBytes
	}
	if onDisk.CPUSaved > 0 {
		c.Recommended = FileCache
	}
	c.Outcomes = []Outcome{outcome(NoCache, uncached), outcome(SharedMemory, uncached+optimisePerByte*included), onDisk}
	return c
}

// bytesPerRequest gives the compiled size that the mean request includes, and the part of it that changed since its last use.
func bytesPerRequest(w *workload.Workload) (included, rewritten float64) {
	routeBytes := make([]float64, len(w.Routes))
	for i, route := range w.Routes {
		for _, file := range route.Files {
			routeBytes[i] += compiledBytes(w.Files[file], w.Header.Engine)
		}
	}
	changed := make([]bool, len(w.Files))
	changesSeen := make([]int, len(w.Routes))
	changes, requests := 0, 0
	for _, event := range w.Events {
		switch event.Kind {
		case workload.Change:
			changed[event.ID] = true
			changes++
		case workload.Request:
			requests++
			included += routeBytes[event.ID]
			if changesSeen[event.ID] == changes {
				continue
			}
			changesSeen[event.ID] = changes
			for _, file := range w.Routes[event.ID].Files {
				if changed[file] {
					changed[file] = false
					rewritten += compiledBytes(w.Files[file], w.Header.Engine)
				}
			}
		}
	}
	return included / float64(max(requests, 1)), rewritten / float64(max(requests, 1))
}
