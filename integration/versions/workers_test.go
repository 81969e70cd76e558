//go:build integration

package versions

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

// A generated site: each route has scripts of its own, and some files are changed at intervals.
const (
	workers         = 8
	routes          = 20
	scriptsPerRoute = 25
	requests        = 600
	changeEvery     = 60
	changedAtOnce   = 12
)

// countingPage prints how many of its scripts had to be compiled, since a restart zeroes OPcache's own counter.
const countingPage = `<?php $compiles = 0;
foreach (glob(__DIR__ . "/lib/$_GET[page]-*.php") as $path) { $compiles += !opcache_is_script_cached($path); require $path; }
usleep(10000); echo $compiles;`

// step is a request, with the files that change before it.
type step struct {
	route   int
	changed []string
}

func generatedSite(t *testing.T) (docroot string, steps []step) {
	files := map[string]string{"index.php": countingPage}
	name := func(n int) string { return fmt.Sprintf("lib/%d-%d.php", n/scriptsPerRoute, n) }
	for n := range routes * scriptsPerRoute {
		files[name(n)] = fmt.Sprintf("<?php function f%d($a) { %s }", n, strings.Repeat("g($a, 'text');", 100))
	}
	docroot = fpmtest.Docroot(t, files)
	random := rand.New(rand.NewPCG(1, 2))
	steps = make([]step, requests)
	for i := range steps {
		steps[i].route = random.IntN(routes)
		for n := 0; n < changedAtOnce && i > 0 && i%changeEvery == 0; n++ {
			steps[i].changed = append(steps[i].changed, filepath.Join(docroot, name(random.IntN(routes*scriptsPerRoute))))
		}
	}
	return docroot, steps
}

// traceOf records each route, and then puts the steps in place of the recorded requests.
func traceOf(t *testing.T, m machine, docroot string, steps []step) string {
	var urls []string
	for route := range routes {
		urls = append(urls, fmt.Sprintf("/?page=%d", route))
	}
	path := m.record(t, docroot, urls...)
	recorded, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	trace, _, _ := strings.Cut(string(recorded), `{"type":"request"`)
	for i, step := range steps {
		for _, file := range step.changed {
			trace += fmt.Sprintf(`{"type":"change","t":%d,"path":%q}`+"\n", 1000+i, file)
		}
		trace += fmt.Sprintf(`{"type":"request","t":%d,"route":"r%d"}`+"\n", 1000+i, step.route+1)
	}
	if err := os.WriteFile(path, []byte(trace), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// replay keeps all workers busy, and counts the compiles.
func replay(t *testing.T, server *fpm.Server, docroot string, steps []step) int64 {
	client := fastcgi.Client{Address: server.Address, Timeout: time.Minute}
	var compiles atomic.Int64
	var group errgroup.Group
	group.SetLimit(workers)
	past := time.Now().Add(-time.Duration(2+rand.IntN(10_000)) * time.Hour) // unlike the times of an earlier replay
	for i, step := range steps {
		for _, file := range step.changed {
			if err := os.Chtimes(file, past, past.Add(time.Duration(i)*time.Second)); err != nil {
				t.Fatal(err)
			}
		}
		group.Go(func() error {
			response, err := client.Do(t.Context(), page(docroot, fmt.Sprintf("/?page=%d", step.route)).Request())
			if err != nil {
				return err
			}
			count, err := strconv.ParseInt(string(response.Body), 10, 64)
			compiles.Add(count)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	return compiles.Load()
}

func TestEightWorkers(t *testing.T) {
	php := realphp.Find(t, realphp.Debian)
	m := install(t, php, php.Load("opcache"))
	docroot, steps := generatedSite(t)
	trace := traceOf(t, m, docroot, steps)
	const leastHealthy = 11
	for _, megabytes := range []int{8, 9, 10, leastHealthy} {
		ini := fmt.Sprintf("opcache.memory_consumption=%d\nopcache.interned_strings_buffer=2\nopcache.max_accelerated_files=1000\n"+
			"opcache.revalidate_freq=0\nopcache.file_update_protection=0\n", megabytes)
		forecast := m.forecast(t, trace, ini)
		server := fpmtest.StartOn(t, php, fpm.Config{Workers: workers, INI: php.Load("opcache") + ini})
		compiles := replay(t, server, docroot, steps)
		real := m.status(t, server)
		server.Stop()
		t.Logf("%d MB: restarts %d, forecast %d; full %v, forecast %v; compiles %d, forecast %d",
			megabytes, real.CacheFull, forecast.CacheFull, real.Full, forecast.FullAtEnd, compiles, forecast.Compiles)
		healthy, forecastHealthy := !real.Full && real.CacheFull == 0, !forecast.FullAtEnd && forecast.CacheFull == 0
		if healthy != forecastHealthy || healthy != (megabytes == leastHealthy) || max(real.CacheFull-forecast.CacheFull, forecast.CacheFull-real.CacheFull) > 1 {
			t.Errorf("%d MB: the verdict differs, or the restarts by more than one", megabytes)
		}
	}
}
