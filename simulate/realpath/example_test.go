package realpath_test

import (
	"fmt"

	"github.com/apctune/apctune/simulate/realpath"
	"github.com/apctune/apctune/simulate/workload"
)

// A worker caches each folder on the way to a script, as well as the script.
func ExampleNeeded() {
	w := &workload.Workload{
		Files:  []workload.File{{Path: "/srv/app/index.php"}, {Path: "/srv/app/lib.php"}},
		Routes: []workload.Route{{Name: "home", Files: []uint32{0, 1}}},
	}
	fmt.Println(realpath.Needed(w, nil).Entries, "entries")
	// Output: 4 entries
}

// After a symlink is switched, OPcache goes on checking the old file, so only a reload brings the new code.
func ExampleDeploy_Staleness() {
	deploy := realpath.Deploy{Size: 4 << 20, TTL: 120, OPcache: true, ValidateTimestamps: true, RevalidateFreq: 2}
	fmt.Println("old code runs for ever:", deploy.Staleness().Old() == realpath.Forever)
	deploy.Action = realpath.Reload
	fmt.Println("after a reload:", deploy.Staleness().Old(), "s")
	// Output:
	// old code runs for ever: true
	// after a reload: 0 s
}
