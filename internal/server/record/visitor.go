package record

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate/workload"
)

const visitSettings = `
auto_prepend_file="${APCTUNE_RECORD_DIR}/` + RecorderFile + `"
opcache.log_verbosity_level=3
opcache.error_log="${APCTUNE_RECORD_DIR}/` + keyLogFile + `"
log_errors=1
error_log=
`

// maxRepeats bounds the requests for one URL. It is asked for until it loads nothing new, because an application takes
// other paths once its own caches are warm, and include_once adds its extra key only the second time.
const maxRepeats = 3

// visitor asks for pages and watches what each does to the cache.
type visitor struct {
	*server
	*builder
	hits      map[string]int64 // by script, after the last request
	linkBytes int64            // the used memory that scripts do not explain

	params map[string]string // sent with every request

	failed       int
	firstFailure string // with PHP's own message, so it is for the terminal and not for the trace
}

func newVisitor(ctx context.Context, engine Engine, b *builder, params map[string]string) (*visitor, error) {
	server, err := engine.start(ctx, visitSettings)
	if err != nil {
		return nil, err
	}
	status, err := server.status(ctx)
	if err != nil {
		server.stop()
		return nil, err
	}
	php := status.Target.PHP.String()
	b.Header = workload.Header{PHP: php, Engine: workload.OPcache, EngineVersion: php}
	return &visitor{server: server, builder: b, params: params, hits: map[string]int64{}, linkBytes: status.OPcache.UsedBytes}, nil
}

// visit makes a target's route: every script that any of its requests included.
func (v *visitor) visit(ctx context.Context, page fastcgi.Page) (*answer, error) {
	var order []uint32
	includes := map[uint32]int64{}
	request := page.Request()
	maps.Copy(request.Params, v.params)
	var first *fastcgi.Response
	for repeat, known := 0, -1; repeat < maxRepeats && len(v.Files) > known; repeat++ {
		known = len(v.Files)
		response, err := v.client.Do(ctx, request)
		if err != nil { // the worker died or was ended; if the whole server has, the next look says so
			response = &fastcgi.Response{Status: fastcgi.StatusBadGateway, Stderr: []byte(err.Error())}
		}
		first = cmp.Or(first, response)
		files, counts, err := v.observe(ctx, page)
		if err != nil {
			return nil, err
		}
		for _, id := range files {
			if includes[id] == 0 {
				order = append(order, id)
			}
			includes[id] = counts[id]
		}
		if response.Status == fastcgi.StatusBadGateway {
			break
		}
	}
	route := workload.Route{Name: fmt.Sprintf("r%d", len(v.Routes)+1), URL: redact(page.URI, page.Script), Host: page.Host}
	for _, id := range order {
		route.Files = append(route.Files, slices.Repeat([]uint32{id}, int(includes[id]))...)
	}
	v.Routes = append(v.Routes, route)
	a := &answer{route: uint32(len(v.Routes) - 1), cause: causeOf(page, first), example: fmt.Sprintf("%s gave status %d", route.URL, first.Status)}
	if a.cause == Failed {
		v.failed++
		said := strings.Join(strings.Fields(string(first.Stderr)), " ")
		v.firstFailure = cmp.Or(v.firstFailure, strings.TrimSpace(fmt.Sprintf("%s %.300s", a.example, said)))
	}
	return a, nil
}

// observe gives the scripts that the last request included, and how often each. The cache's own counters say which
// they were; the recorder adds their order and their classes.
func (v *visitor) observe(ctx context.Context, page fastcgi.Page) (files []uint32, includes map[uint32]int64, _ error) {
	status, err := v.status(ctx)
	if err != nil {
		return nil, nil, err
	}
	entry, _ := filepath.EvalSymlinks(filepath.Join(page.Docroot, page.Script))
	used := v.includedSince(status.OPcache.Scripts, entry)
	counts := map[string]int64{}
	for _, script := range used {
		counts[script.Path] = script.Hits
	}
	inOrder := slices.DeleteFunc(v.takeRecorded(ctx), func(file recordedFile) bool { return counts[file.Path] == 0 })
	for _, script := range used {
		inOrder = append(inOrder, recordedFile{Path: script.Path, CachedBytes: script.Bytes})
	}
	includes = map[uint32]int64{}
	for _, id := range v.learn(inOrder) {
		if includes[id] == 0 {
			files, includes[id] = append(files, id), counts[v.Files[id].Path]
		}
	}
	v.takeKeys(filepath.Join(v.dir, keyLogFile), filepath.Dir(entry), files)
	v.takeLinks(status.OPcache, files)
	return files, includes, nil
}

// includedSince gives the scripts that were used since the last look, entry script first, with Hits set to their includes.
func (v *visitor) includedSince(scripts []live.Script, entry string) (used []live.Script) {
	for _, script := range scripts {
		before, known := v.hits[script.Path]
		v.hits[script.Path] = script.Hits
		if !known || script.Hits < before {
			before = -1 // storing it was an include, but not a hit
		}
		script.Hits -= before
		if script.Hits > 0 {
			used = append(used, script)
		}
	}
	slices.SortFunc(used, func(a, b live.Script) int {
		if a.Path == entry {
			return -1
		} else if b.Path == entry {
			return 1
		}
		return cmp.Compare(a.Path, b.Path)
	})
	return used
}

// takeRecorded gives the recorder's view of the last request, and clears its folder. It has none after a fatal error,
// or where the application's .user.ini has an auto_prepend_file of its own.
func (v *visitor) takeRecorded(ctx context.Context) (files []recordedFile) {
	data := folder(filepath.Join(v.dir, dataFolder))
	requests, _, _ := readLogs[recordedRequest](ctx, data, "requests")
	for _, request := range requests {
		if route, err := data.route(request.Route); err == nil {
			files = route.Files
		}
	}
	entries, _ := os.ReadDir(string(data))
	for _, entry := range entries {
		_ = os.Remove(filepath.Join(string(data), entry.Name()))
	}
	return files
}

// takeLinks charges the growth of memory that new scripts do not explain to the classes that were linked for the first time.
func (v *visitor) takeLinks(cache *live.OPcache, files []uint32) {
	before := v.linkBytes
	v.linkBytes = cache.UsedBytes - scriptBytes(cache.Scripts)
	growth := v.linkBytes - before
	if growth <= 0 || len(files) == 0 {
		return
	}
	fresh := slices.DeleteFunc(slices.Clone(files), func(id uint32) bool { return v.Files[id].LinkBytes > 0 })
	if !v.chargeLinks(growth, fresh) && !v.chargeLinks(growth, files) {
		v.Files[files[len(files)-1]].LinkBytes += growth
	}
}
