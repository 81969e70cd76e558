package load

import (
	"bytes"
	"strings"

	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// A crawler can make up URLs without end. Beyond distinctURLs, over all files, similar ones are counted as one.
const (
	distinctURLs      = 250_000
	leastDistinctURLs = 1_000 // what each further file may still bring
)

// reducer appends the URL by which an entry is counted, or nothing if the entry ran no script.
type reducer func(dst []byte, entry *accesslog.Entry) []byte

// reducerFor keeps URLs whole in a log that sites share, because what matters in a URL depends on its site.
func reducerFor(sites []*site) reducer {
	if len(sites) == 1 {
		return sites[0].reduce
	}
	recorded := map[string]bool{}
	for _, s := range sites {
		if s.index != nil {
			for url := range s.index.byURL {
				recorded[url] = true
			}
		}
	}
	return func(dst []byte, e *accesslog.Entry) []byte {
		url := e.AppendURL(dst)
		if e.Static() && !recorded[string(url[len(dst):])] {
			return dst
		}
		return url
	}
}

// The letters that stand for a visit's method in a key.
const readsMark, writesMark = 'r', 'w'

// keyMaker makes keys of the form "HOST REDUCED-URL". For visits, a line end, the method's letter and the URL follow.
func keyMaker(reduce reducer, keepVisits bool) func([]byte, *accesslog.Entry) []byte {
	return func(dst []byte, e *accesslog.Entry) []byte {
		if !e.Served() {
			return dst
		}
		key := append(append(dst, e.Host...), ' ')
		start := len(key)
		key = reduce(key, e)
		if len(key) == start {
			return dst
		}
		if !keepVisits {
			return key
		}
		method := byte(writesMark)
		if len(e.Method) == 0 || string(e.Method) == "GET" || string(e.Method) == "HEAD" {
			method = readsMark
		}
		return e.AppendURL(append(key, '\n', method))
	}
}

// splitKey gives the "HOST REDUCED-URL" of a key, and what it holds for a visit.
func splitKey(key string) (kind, visit string) {
	kind, visit, _ = strings.Cut(key, "\n")
	return kind, visit
}

// foldKey appends the form of a key. Level 1 drops the query's values, level 2 the query and all of the path after
// the script or the first folder, and level 3 everything but the method.
func foldKey(dst, key []byte, level int) []byte {
	kind, visit, isVisit := bytes.Cut(key, []byte("\n"))
	host, url, _ := bytes.Cut(kind, []byte(" "))
	if isVisit {
		dst, url = append(dst, visit[0]), visit[1:]
	}
	path, query, _ := bytes.Cut(url, []byte("?"))
	switch level {
	case 1:
		dst = append(append(dst, host...), path...)
		for name := range accesslog.Parameters(query) {
			dst = append(append(dst, '&'), name...)
		}
	case 2:
		end := accesslog.ScriptEnd(path)
		if end < 0 && len(path) > 0 {
			end = bytes.IndexByte(path[1:], '/') + 2
		}
		dst = append(append(dst, host...), path[:max(end, 0)]...)
	}
	return dst
}

func keepVisits(total *workload.Log, logs []*logFile) {
	ids := map[string]uint32{}
	byKey := make([][]workload.Visit, len(logs))
	for i, log := range logs {
		for _, key := range log.Keys {
			_, visit := splitKey(key)
			url := visit[1:]
			id, known := ids[url]
			if !known {
				id = uint32(len(ids))
				ids[url] = id
				total.URLs = append(total.URLs, url)
			}
			byKey[i] = append(byKey[i], workload.Visit{URL: id, Reads: visit[0] == readsMark})
		}
	}
	all := func(yield func(workload.Visit) bool) {
		for i, log := range logs {
			for request := range log.Requests() {
				visit := byKey[i][request.Key]
				visit.Time, visit.Status = request.Time, request.Status
				if !yield(visit) {
					return
				}
			}
		}
	}
	total.Visits = sortByTime(all, all, total.First, total.Last, func(v workload.Visit) uint32 { return v.Time })
}
