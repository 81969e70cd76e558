package load

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// fewPHPRequests is the share of a log's lines below which a misread format is likelier than a site of static files.
const fewPHPRequests = 0.02

// addSamples tells how the first lines were understood, if the logs give almost no PHP requests.
func (l *loader) addSamples(total *workload.Log) {
	requests := 0
	for _, s := range l.sites {
		requests += s.traffic.requests
	}
	lines := total.Entries + total.SkippedLines
	if float64(requests) >= fewPHPRequests*float64(lines) {
		return
	}
	log := l.logs[0]
	for _, sample := range log.Samples {
		total.Samples = append(total.Samples, describeSample(sample))
	}
	l.note("Only %s of the log's %s reached PHP. Check how %s was understood: %s. If that is wrong, give --log-format.",
		words.Count(requests), words.Counted(lines, "line"), displayName(log.path), strings.Join(total.Samples, "; "))
}

// describeSample leaves out the query, which may hold a secret.
func describeSample(sample accesslog.Sample) string {
	e := &sample.Entry
	if sample.Unreadable {
		return fmt.Sprintf("line %d could not be read", sample.Line)
	}
	var meaning string
	switch {
	case len(e.Path) == 0:
		return fmt.Sprintf("line %d has status %d and no URL", sample.Line, e.Status)
	case sample.Kept:
		meaning = "a PHP request"
	case e.Cached:
		meaning = "a hit in a cache in front of PHP"
	case !e.Served():
		meaning = "a request that was not answered"
	case e.Static():
		meaning = "a static file"
	default:
		meaning = "a script that the application does not have"
	}
	request := strings.TrimSpace(fmt.Sprintf("%s %.60s", e.Method, e.Path))
	return fmt.Sprintf("line %d is %s with status %d, %s", sample.Line, request, e.Status, meaning)
}

// IsLog reports whether a file starts like an access log.
func IsLog(ctx context.Context, path string) bool {
	start, err := readStart(ctx, path, nil)
	return err == nil && start.Entries > 0
}

// readStart reads enough of a file to tell what it is.
func readStart(ctx context.Context, path string, format *accesslog.Format) (start *accesslog.Log, _ error) {
	const startBytes = 64 << 10
	options := accesslog.Options{Format: format, Key: func(dst []byte, _ *accesslog.Entry) []byte { return dst }}
	err := (&loader{meter: &meter{}}).readFile("--log", path, func(r io.Reader) (err error) {
		start, err = accesslog.Read(ctx, io.LimitReader(r, startBytes), options)
		return err
	})
	return start, err
}
