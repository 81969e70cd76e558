package workload_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/apctune/apctune/simulate/workload"
)

func ExampleReadTrace() {
	const trace = `{"type":"header","version":1,"php":"8.2.37","engine":"opcache","engine_version":"8.2.37"}
{"type":"file","path":"/srv/index.php","source_bytes":405,"cached_bytes":752}
{"type":"route","name":"home","url":"/","files":["/srv/index.php"]}
{"type":"request","t":1700000000,"route":"home"}`
	w, err := workload.ReadTrace(context.Background(), strings.NewReader(trace))
	if err != nil {
		fmt.Println(err)
		return
	}
	route := w.Routes[w.Events[0].ID]
	fmt.Println(route.URL, "loads", w.Files[route.Files[0]].Path)
	// Output: / loads /srv/index.php
}
