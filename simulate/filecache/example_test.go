package filecache_test

import (
	"fmt"

	"github.com/apctune/apctune/simulate/filecache"
	"github.com/apctune/apctune/simulate/workload"
)

// Under plain CGI, shared memory only costs time, while the cache on disk saves some.
func ExampleCompare() {
	w := &workload.Workload{
		Header: workload.Header{Engine: workload.OPcache},
		Files:  []workload.File{{Path: "/srv/index.php", SourceBytes: 4 << 20, CachedBytes: 8 << 20}},
		Routes: []workload.Route{{Name: "home", Files: []uint32{0}}},
		Events: []workload.Event{{Time: 1000, Kind: workload.Request}, {Time: 1001, Kind: workload.Request}},
	}
	comparison := filecache.Compare(w)
	for _, outcome := range comparison.Outcomes {
		fmt.Printf("%s saves time: %t\n", outcome.Mode, outcome.CPUSaved > 0)
	}
	fmt.Println("use", comparison.Recommended)
	// Output:
	// no cache saves time: false
	// shared memory saves time: false
	// file_cache_only saves time: true
	// use file_cache_only
}
