package tune_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

func ExampleRun() {
	const trace = `{"type":"header","version":1,"php":"8.2.37","engine":"apcu","engine_version":"5.1.22"}
{"type":"store","t":1700000000,"key":"a","bytes":20000000,"ttl":0}
{"type":"store","t":1700000001,"key":"b","bytes":20000000,"ttl":0}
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
	current := simulate.Candidate{Values: directives.Defaults(directives.Target{})}
	advice, err := tune.Run(ctx, simulator, current, tune.Options{Headroom: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("need:", directives.FormatBytes(advice.Needs[0].Bytes))
	for _, change := range advice.Changes {
		fmt.Printf("%s: %s to %s\n", change.Name, change.From, change.To)
	}
	// Output:
	// need: 39 MB
	// apc.shm_size: 32M to 80M
}
