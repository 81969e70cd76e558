package apc_test

import (
	"context"
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/apc"
	"github.com/apctune/apctune/simulate/workload"
)

// A script is compiled by its first request, and found by the next two.
func ExampleRun() {
	w := &workload.Workload{
		Files:  []workload.File{{Path: "/srv/index.php", SourceBytes: 405, CachedBytes: 4240}},
		Routes: []workload.Route{{Files: []uint32{0}}},
		Events: []workload.Event{{Time: 1}, {Time: 2}, {Time: 3}},
	}
	result, err := apc.Run(context.Background(), w, apc.Config{
		Version: directives.MustParseVersion("3.1.13"), Size: 32 << 20, Stat: true, MaxFileSize: 1 << 20, CacheByDefault: true,
	})
	fmt.Println(result.Files.Misses, result.Files.Hits, err)
	// Output: 1 2 <nil>
}
