package live

import (
	"fmt"
	"math"
	"os/user"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/simulate/workload"
)

func saveReading(t *testing.T, server *fpm.Server) (*Status, *workload.Workload) {
	t.Helper()
	reader := &Reader{Client: fastcgi.Client{Address: server.Address, Timeout: time.Minute}, Lists: true}
	status, err := reader.Read(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	work, err := status.Workload()
	if err != nil {
		t.Fatal(err)
	}
	return status, work
}

// loadFunctions has the server cache that many scripts, each with a function.
func loadFunctions(t *testing.T, server *fpm.Server, scripts int) {
	t.Helper()
	files := map[string]string{"index.php": `<?php foreach (glob(__DIR__ . '/lib/*') as $path) { require $path; }`}
	for n := range scripts {
		files[fmt.Sprintf("lib/%d.php", n)] = fmt.Sprintf("<?php function f%d($a) { %s }", n, strings.Repeat("g($a, 'text');", 20))
	}
	fpmtest.Get(t, server, fastcgi.Page{Docroot: fpmtest.Docroot(t, files), Script: "/index.php"})
}

func TestASavedReadingHasEveryHitCount(t *testing.T) {
	t.Parallel()
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache + fpmtest.APCu + "opcache.max_accelerated_files=200"})
	docroot := fpmtest.Docroot(t, map[string]string{"row.php": "<?php", "index.php": `<?php
		for ($i = 0; $i < 11; $i++) { include __DIR__ . '/row.php'; } apcu_store('session:alice', str_repeat('x', 999), 60);`})
	for range 3 {
		fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/index.php"})
	}
	_, work := saveReading(t, server)
	includes := map[string]int{}
	for _, event := range work.Events {
		if event.Kind == workload.Request {
			for _, id := range work.Routes[event.ID].Files {
				includes[strings.TrimPrefix(work.Files[id].Path, docroot)]++
			}
		}
	}
	if got := fmt.Sprint(includes, work.Ops, len(work.Keys[0])); got != "map[/index.php:3 /row.php:33] [{0 999 60}] 13" || strings.Contains(work.Keys[0], "alice") {
		t.Errorf("got %s", got)
	}
	loadFunctions(t, server, 230)
	if _, full := saveReading(t, server); len(work.LowerBounds) > 0 || len(full.LowerBounds) != 1 || full.Header.Exhausted.Keys != 223 {
		t.Errorf("only the full cache's list is a lower bound: %q, %q", work.LowerBounds, full.LowerBounds)
	}
}

func TestASavedReadingHasPreloadedCodeAsAFixedCost(t *testing.T) {
	t.Parallel()
	dir := fpmtest.Docroot(t, map[string]string{"preload.php": `<?php class Preloaded { function f() {} }`})
	account, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache + "opcache.preload=" + dir + "/preload.php\nopcache.preload_user=" + account.Username})
	fpmtest.Run(t, server, `<?php new Preloaded;`)
	status, work := saveReading(t, server)
	if status.OPcache.Entries != 3 || len(work.Files) != 1 || work.Header.PreloadKeys != 2 || work.Header.PreloadBytes < 1000 {
		t.Errorf("%+v\n%+v", status.OPcache, work)
	}
}

func TestASavedReadingKeepsTheJITApart(t *testing.T) {
	t.Parallel()
	php := realphp.Find(t, realphp.Debian)
	read := func(ini string) (cache *OPcache, scripts, jit int64) {
		server := fpmtest.StartOn(t, php, fpm.Config{INI: php.Load("opcache") + ini})
		loadFunctions(t, server, 100)
		status, work := saveReading(t, server)
		for _, file := range work.Files {
			scripts += file.CachedBytes + file.LinkBytes
			jit += file.JITBytes
		}
		return status.OPcache, scripts, jit
	}
	off, scriptsOff, jitOff := read("")
	on, scriptsOn, jitOn := read("opcache.jit_buffer_size=16M")
	near := func(a, b int64, share float64) bool { return math.Abs(float64(a-b)) <= share*float64(b) }
	extra := on.UsedBytes - off.UsedBytes
	if jitOff != 0 || off.JITScriptBytes != 0 || !near(scriptsOn, scriptsOff, 0.15) || !near(on.JITScriptBytes, extra, 0.25) {
		t.Errorf("scripts: %d, with the JIT %d; it takes %d, estimated %d", scriptsOff, scriptsOn, extra, on.JITScriptBytes)
	}
	const tables = 90_488
	if !near(scriptsOn+jitOn+tables, scriptsOff+extra, 0.01) {
		t.Errorf("the trace adds up to %d, and the server to %d", scriptsOn+jitOn+tables, scriptsOff+extra)
	}
}

func TestTheInternedBufferIsWholeWherePHPHidesItsIndex(t *testing.T) {
	const header = 448
	for _, c := range []struct{ reported, configured, want int64 }{
		{8 << 20, 16 << 20, 8 << 20},
		{6<<20 - header, 7 << 20, 7 << 20},
		{6<<20 - header, 0, 8 << 20},
		{48<<20 - header, 8 << 20, 64 << 20},
		{0, 8 << 20, 0},
	} {
		if got := wholeBuffer(c.reported, c.configured); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
