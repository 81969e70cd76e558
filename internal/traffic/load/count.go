package load

import (
	"context"
	"io"
	"strings"

	"github.com/apctune/apctune/simulate/accesslog"
)

// Count is how much traffic a log holds.
type Count struct {
	Entries     int
	PHPRequests int
	ByHost      map[string]int // PHP requests; "" holds those whose host is not logged
	First, Last uint32         // the earliest and latest entry, in Unix seconds
}

// CountRequests reads one log file without looking at any application, which makes it the cheapest way to read one.
// An empty file gives a zero Count.
func CountRequests(ctx context.Context, path string) (Count, error) {
	hostAlone := func(dst []byte, e *accesslog.Entry) []byte {
		if e.Static() {
			return dst
		}
		return append(dst, '/')
	}
	options := accesslog.Options{Key: keyMaker(hostAlone, false), Fold: foldKey, FoldAfter: distinctURLs}
	log := &logFile{path: path}
	err := (&loader{meter: &meter{}}).readFile("--log", path, func(r io.Reader) (err error) {
		log.Log, err = accesslog.Read(ctx, r, options)
		return err
	})
	if err != nil {
		return Count{}, err
	}
	if log.Entries == 0 && log.Skipped > 0 {
		return Count{}, notALog(log, false)
	}
	total := Count{Entries: log.Entries, First: log.First, Last: log.Last, ByHost: map[string]int{}}
	for key, requests := range log.Counts {
		host, _, _ := strings.Cut(log.Keys[key], " ")
		total.ByHost[strings.ToLower(host)] += requests
		total.PHPRequests += requests
	}
	return total, nil
}
