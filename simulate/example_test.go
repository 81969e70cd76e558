package simulate_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

func Example() {
	const trace = `{"type":"header","version":1,"php":"8.2.37","engine":"apcu","engine_version":"5.1.22"}
{"type":"get","t":1700000000,"key":"a","bytes":600000,"ttl":0}
{"type":"get","t":1700000001,"key":"b","bytes":600000,"ttl":0}
{"type":"get","t":1700000002,"key":"a","bytes":600000,"ttl":0}
`
	ctx := context.Background()
	w, err := workload.ReadTrace(ctx, strings.NewReader(trace))
	if err != nil {
		log.Fatal(err)
	}
	simulator, err := simulate.New(w)
	if err != nil {
		log.Fatal(err)
	}
	for _, size := range []string{"1M", "2M"} {
		values, err := directives.Defaults(directives.Target{}).With("apc.shm_size", size)
		if err != nil {
			log.Fatal(err)
		}
		result, err := simulator.Run(ctx, simulate.Candidate{Values: values})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d hits, full %d times\n", size, result.Hits, result.CacheFull)
	}
	// Output:
	// 1M: 0 hits, full 2 times
	// 2M: 1 hits, full 0 times
}

// The methods give zeros for the parts of other engines, where the embedded pointers are nil.
func ExampleResult_User() {
	result := simulate.Result{Engine: workload.APCu, APCuCounters: &simulate.APCuCounters{Stores: 3}}
	fmt.Println(result.APCu().Stores, result.User().UserHits, result.OPcache().OOMRestarts)
	// Output: 3 0 0
}
