package load

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// reducer appends a URL that stands for the entry's own, with all left out that cannot change which scripts load.
// It appends nothing if the entry ran no script. Memory then follows the application's size, not the log's.
type reducer func(dst []byte, entry *accesslog.Entry) []byte

// traffic is the logs' requests for PHP, sorted into kinds.
type traffic struct {
	log   workload.Log
	kinds []estimate.Kind
	files []logFile
}

type logFile struct {
	*accesslog.Log
	name  string
	kinds []uint32 // for each key, the index into traffic.kinds
}

func readLogs(ctx context.Context, in Inputs, meter *meter, reduce reducer) (*traffic, error) {
	options, err := logOptions(in, reduce)
	if err != nil {
		return nil, err
	}
	t := &traffic{}
	for _, path := range in.Logs {
		log, err := readFile(in, "--log", path, meter, func(r io.Reader) (*accesslog.Log, error) { return accesslog.Read(ctx, r, options) })
		if err != nil {
			return nil, err
		}
		if log.Entries == 0 && log.Skipped > 0 {
			return nil, notALog(path, log, in.LogFormat != "")
		}
		if log.Entries > 0 { // a file that was just rotated is empty
			t.files = append(t.files, logFile{Log: log, name: displayName(path)})
		}
	}
	if len(t.files) == 0 {
		return nil, fmt.Errorf("%s: the log is empty; if it was just rotated, give the older files too", strings.Join(displayNames(in.Logs), ", "))
	}
	slices.SortFunc(t.files, func(a, b logFile) int {
		return cmp.Or(cmp.Compare(a.First, b.First), cmp.Compare(a.Last, b.Last), cmp.Compare(a.name, b.name))
	})
	t.addUp()
	t.sortIntoKinds()
	if in.KeepVisits {
		t.keepVisits()
	}
	return t, nil
}

// logOptions makes keys of the form "HOST REDUCED-URL", then for visits a line end, a letter for the method and the URL.
func logOptions(in Inputs, reduce reducer) (options accesslog.Options, err error) {
	options.Key = func(dst []byte, e *accesslog.Entry) []byte {
		if !e.Served() {
			return dst
		}
		key := append(append(dst, e.Host...), ' ')
		start := len(key)
		if key = reduce(key, e); len(key) == start {
			return dst
		}
		if !in.KeepVisits {
			return key
		}
		method := byte('w')
		if len(e.Method) == 0 || bytes.Equal(e.Method, []byte("GET")) || bytes.Equal(e.Method, []byte("HEAD")) {
			method = 'r'
		}
		return e.AppendURL(append(key, '\n', method))
	}
	if in.LogFormat != "" && in.LogFormat != "common" && in.LogFormat != "combined" {
		if options.Format, err = accesslog.ParseFormat(in.LogFormat); err != nil {
			return options, fmt.Errorf("--log-format: %w", err)
		}
	}
	return options, nil
}

func notALog(path string, log *accesslog.Log, hasFormat bool) error {
	cause, advice := "no line is an access-log entry", "if it is an access log, give its format with --log-format"
	switch {
	case strings.Contains(log.FirstSkipped, `"type"`) && strings.Contains(log.FirstSkipped, `"header"`):
		return fmt.Errorf("%s: this is a trace, not an access log; give it with --trace", displayName(path))
	case hasFormat:
		cause, advice = "no line fits --log-format", "copy the format from the server's configuration"
	}
	return fmt.Errorf("%s: %s (line %d is %.60q); %s", displayName(path), cause, log.FirstSkippedLine, log.FirstSkipped, advice)
}

func (t *traffic) addUp() {
	log := &t.log
	log.First = t.files[0].First
	for _, file := range t.files {
		if log.SkippedLines == 0 && file.Skipped > 0 {
			log.FirstSkipped = fmt.Sprintf("%s:%d: %s", file.name, file.FirstSkippedLine, file.FirstSkipped)
		}
		log.Entries += file.Entries
		log.SkippedLines += file.Skipped
		log.Last = max(log.Last, file.Last)
		log.Formats = append(log.Formats, file.Formats...)
	}
	slices.Sort(log.Formats)
	log.Formats = slices.Compact(log.Formats)
}

// sortIntoKinds numbers the kinds in sorted order, so that the order of lines and files does not matter.
func (t *traffic) sortIntoKinds() {
	var names []string
	for _, file := range t.files {
		for _, key := range file.Keys {
			name, _, _ := strings.Cut(key, "\n")
			names = append(names, name)
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for _, name := range names {
		host, url, _ := strings.Cut(name, " ")
		t.kinds = append(t.kinds, estimate.Kind{Host: strings.ToLower(host), URL: url})
	}
	for i := range t.files {
		file := &t.files[i]
		for _, key := range file.Keys {
			name, _, _ := strings.Cut(key, "\n")
			kind, _ := slices.BinarySearch(names, name)
			file.kinds = append(file.kinds, uint32(kind))
		}
		for request := range file.Requests() {
			t.kinds[file.kinds[request.Key]].Requests++
		}
	}
}

// events merges the requests into a trace's other events. A request's ID is its kind, not yet its route.
func (t *traffic) events(trace []workload.Event) []workload.Event {
	all := func(yield func(workload.Event) bool) {
		for _, event := range trace {
			if event.Kind != workload.Request && !yield(event) {
				return
			}
		}
		for _, file := range t.files {
			for request := range file.Requests() {
				if !yield(workload.Event{Time: request.Time, ID: file.kinds[request.Key]}) {
					return
				}
			}
		}
	}
	first, last := t.log.First, t.log.Last
	if len(trace) > 0 {
		first, last = min(first, trace[0].Time), max(last, trace[len(trace)-1].Time)
	}
	return sortByTime(all, first, last, func(e workload.Event) uint32 { return e.Time })
}

func (t *traffic) keepVisits() {
	ids := map[string]uint32{}
	byKey := make([][]workload.Visit, len(t.files))
	for i, file := range t.files {
		for _, key := range file.Keys {
			_, visit, _ := strings.Cut(key, "\n")
			id, known := ids[visit[1:]]
			if !known {
				id = uint32(len(ids))
				ids[visit[1:]], t.log.URLs = id, append(t.log.URLs, visit[1:])
			}
			byKey[i] = append(byKey[i], workload.Visit{URL: id, Reads: visit[0] == 'r'})
		}
	}
	all := func(yield func(workload.Visit) bool) {
		for i, file := range t.files {
			for request := range file.Requests() {
				visit := byKey[i][request.Key]
				if visit.Time, visit.Status = request.Time, request.Status; !yield(visit) {
					return
				}
			}
		}
	}
	t.log.Visits = sortByTime(all, t.log.First, t.log.Last, func(v workload.Visit) uint32 { return v.Time })
}
