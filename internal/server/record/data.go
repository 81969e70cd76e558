package record

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/accesslog"
)

// Limits on what workers wrote. A route of 20,000 scripts takes about 5 MB, and a line about 120 bytes.
const (
	maxRouteBytes = 64 << 20
	maxLineBytes  = 4096
	maxLines      = 10_000_000 // of one kind; they are all held in memory, to be put in order
)

// recordedRoute is a set of scripts, as the recorder describes it the first time that a request includes it.
type recordedRoute struct {
	PHP, Host, URL  string
	OneIn           int `json:"one_in"`
	Files           []recordedFile
	OPcache         live.OPcacheReport
	Settings        map[string]string // as the pool has them
	MappedMegabytes int64             `json:"mapped_megabytes"`
	ScriptBytes     int64             `json:"script_bytes"`
}

// cache gives the state of the whole cache when the route was recorded, or nil if the recorder could not see it.
func (r *recordedRoute) cache() *live.OPcache {
	started := live.Started{PHP: live.Release(r.PHP), MemoryBytes: r.MappedMegabytes << 20, JIT: layout.Tracing()}
	if r.Settings != nil { // an older recorder did not write them
		values := directives.Defaults(directives.Target{PHP: started.PHP})
		for name, raw := range r.Settings {
			values, _ = values.With(name, raw) // a name that this version lacks changes nothing
		}
		started.InternedBytes, started.JIT = values.Int("opcache.interned_strings_buffer")<<20, layout.JITOf(values)
	}
	return r.OPcache.Figures(started, 0)
}

// url is redacted once more, because an older recorder wrote whole URLs.
func (r *recordedRoute) url() string {
	script := r.URL[:max(accesslog.ScriptEnd([]byte(r.URL)), 0)]
	if !slices.ContainsFunc(r.Files, func(file recordedFile) bool { return strings.HasSuffix(file.Path, script) }) {
		script = ""
	}
	return redact(r.URL, script)
}

type recordedFile struct {
	Path        string
	SourceBytes int64 `json:"source_bytes"`
	CachedBytes int64 `json:"cached_bytes"` // 0 if it was not in the cache
	Parents     []string
	Members     int64 // of its classes that have an ancestor
}

type recordedRequest struct {
	Time  float64 `json:"t"`
	Route string
}

// folder is where the workers write.
type folder string

func (f folder) route(id string) (*recordedRoute, error) {
	file, err := os.Open(filepath.Join(string(f), filepath.Base("route-"+id+".json")))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	var route recordedRoute
	if err := json.NewDecoder(io.LimitReader(file, maxRouteBytes)).Decode(&route); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	return &route, nil
}

// logs lists the workers' files of one kind.
func (f folder) logs(kind string) (paths []string, _ error) {
	entries, err := os.ReadDir(string(f))
	for _, entry := range entries {
		if name := entry.Name(); entry.Type().IsRegular() && strings.HasPrefix(name, kind+"-") && strings.HasSuffix(name, ".jsonl") {
			paths = append(paths, filepath.Join(string(f), name))
		}
	}
	return paths, err
}

// readLogs decodes every worker's lines of one kind. A worker that was killed may have left half a line, which is
// counted as damaged.
func readLogs[T any](ctx context.Context, from folder, kind string) (records []T, damaged int, _ error) {
	paths, err := from.logs(kind)
	if err != nil {
		return nil, 0, err
	}
	for _, path := range paths {
		err := eachLine(path, func(line []byte) bool {
			var record T
			if json.Unmarshal(line, &record) == nil {
				records = append(records, record)
			} else if len(strings.TrimSpace(string(line))) > 0 {
				damaged++
			}
			return ctx.Err() == nil && len(records) <= maxLines
		})
		if len(records) > maxLines {
			err = fmt.Errorf("%s has over %s lines in its %s-*.jsonl files: record for a shorter time", from, words.Count(maxLines), kind)
		}
		if err != nil {
			return nil, 0, err
		}
	}
	return records, damaged, ctx.Err()
}

func eachLine(path string, use func(line []byte) (more bool)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewReaderSize(file, maxLineBytes)
	for {
		line, _, err := lines.ReadLine()
		if err == io.EOF {
			return nil
		}
		if err != nil || !use(line) {
			return err
		}
	}
}
