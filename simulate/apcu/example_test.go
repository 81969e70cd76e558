package apcu_test

import (
	"context"
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/apcu"
	"github.com/apctune/apctune/simulate/workload"
)

// Three values of 400 KB do not fit into 1 MB, so APCu drops everything to store the third.
func ExampleRun() {
	w := &workload.Workload{Keys: []string{"a", "b", "c"}}
	for id := range uint32(3) {
		w.Ops = append(w.Ops, workload.UserOp{Key: id, Bytes: 400 << 10})
		w.Events = append(w.Events, workload.Event{ID: id, Kind: workload.Get})
	}
	result, err := apcu.Run(context.Background(), w, apcu.Config{Version: directives.MustParseVersion("5.1.28"), Size: 1 << 20})
	fmt.Println(result.Wipes, result.Entries, err)
	// Output: 1 1 <nil>
}
