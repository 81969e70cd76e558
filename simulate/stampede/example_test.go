package stampede_test

import (
	"fmt"
	"time"

	"github.com/apctune/apctune/simulate/stampede"
)

// Ten clients a second ask for one result, which takes two seconds to fetch. The first twenty find an empty cache.
func ExampleReplay() {
	traffic := stampede.Traffic{Entries: 1}
	for i := range uint32(1000) {
		traffic.Requests = append(traffic.Requests, stampede.Request{Second: 1000 + i/10})
	}
	settings := stampede.Settings{TTL: 30, Refresh: 2 * time.Second}
	fmt.Println("without slam defense:", stampede.Replay(traffic, settings).BackendQueries, "queries")
	fmt.Println("with it:", stampede.Replay(traffic, settings.Recommend()).BackendQueries, "queries")
	// Output:
	// without slam defense: 60 queries
	// with it: 23 queries
}
