// Command fit makes the estimator's constants from the measurements in fixtures/apps. Run it from the project's root.
//
//	go run ./internal/traffic/estimate/fit
//
// writes model/fitted.go, and prints the errors with each application left out in turn, for docs/estimates.md.
//
//	go run ./internal/traffic/estimate/fit -add NAME -app APPLICATION -docroot DIR -log FILE -status FILE
//
// adds a measurement. The status is json_encode(opcache_get_status()) from a server that had ample room and no JIT,
// and that served only the requests in the log, from that document root.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

const (
	measurementsFolder = "fixtures/apps"
	usualRequests      = "logged in"
	constantsFile      = "internal/traffic/estimate/model/fitted.go"
)

func main() {
	var run recording
	name := flag.String("add", "", "add a measurement with this file name")
	flag.StringVar(&run.app, "app", "", "the application; measurements of the same one are left out together")
	flag.StringVar(&run.requests, "requests", usualRequests, "what the requests were")
	flag.StringVar(&run.php, "php", "8.2", "the version of PHP")
	flag.StringVar(&run.docroot, "docroot", "", "its document root")
	flag.StringVar(&run.log, "log", "", "the access log")
	flag.StringVar(&run.status, "status", "", "the status of OPcache after those requests")
	flag.Parse()
	var err error
	if *name == "" {
		err = refit()
	} else {
		err = run.save(context.Background(), filepath.Join(measurementsFolder, *name+".json"))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "fit:", err)
		os.Exit(1)
	}
}

func refit() error {
	all, err := readMeasurements(measurementsFolder)
	if err != nil {
		return err
	}
	source, err := goSource(fit(all))
	if err != nil {
		return err
	}
	if err := os.WriteFile(constantsFile, source, 0o644); err != nil {
		return err
	}
	fmt.Print(report(leaveOneOut(all)))
	return nil
}
