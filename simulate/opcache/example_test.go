package opcache_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apctune/apctune/simulate/opcache"
	"github.com/apctune/apctune/simulate/workload"
)

// OPcache never evicts: the script that finds no room is compiled again on every request.
func ExampleModel_Run() {
	w := &workload.Workload{
		Files:  []workload.File{{Path: "/srv/index.php", CachedBytes: 5 << 20}, {Path: "/srv/large.php", CachedBytes: 5 << 20}},
		Routes: []workload.Route{{Name: "home", Files: []uint32{0, 1}}},
	}
	for second := range uint32(10) {
		w.Events = append(w.Events, workload.Event{Time: 1000 + second, Kind: workload.Request})
	}
	model := opcache.Prepare(w)
	for _, megabytes := range []int64{16, 32} {
		config := opcache.Config{Memory: megabytes << 20, InternedBuffer: 8 << 20, MaxFiles: 10000, MaxWastedPercent: 5}
		result, err := model.Run(context.Background(), config)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d MB: %d hits, %d misses\n", megabytes, result.Hits, result.Misses)
	}
	// Output:
	// 16 MB: 9 hits, 11 misses
	// 32 MB: 18 hits, 2 misses
}
