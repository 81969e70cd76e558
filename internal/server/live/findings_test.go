package live

import (
	"fmt"
	"os/user"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate/workload"
)

// includeMany has the server include scripts of about that many statements. With distinct, each has strings of its own.
func includeMany(t *testing.T, server *fpm.Server, scripts, statements int, distinct bool) (docroot string) {
	files := map[string]string{"index.php": `<?php foreach (glob(__DIR__ . '/lib/*') as $path) { require $path; }`}
	for n := range scripts {
		source := "<?php if (isset($never)) {"
		for i := range statements {
			if distinct {
				i += n * statements
			}
			source += fmt.Sprintf("f($a, 'text %060d');", i)
		}
		files[fmt.Sprintf("lib/%d.php", n)] = source + "}"
	}
	docroot = fpmtest.Docroot(t, files)
	fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/index.php"})
	return docroot
}

func TestFindingsOnCachesInTrouble(t *testing.T) {
	t.Parallel()
	const small = "opcache.memory_consumption=8\nopcache.interned_strings_buffer=6\n"
	for _, c := range []struct {
		want, ini string
		load      func(*testing.T, *fpm.Server)
	}{
		{"live-full opcache.memory_consumption", small, func(t *testing.T, s *fpm.Server) { includeMany(t, s, 100, 200, false) }},
		{"live-full opcache.max_accelerated_files", "opcache.max_accelerated_files=200", func(t *testing.T, s *fpm.Server) { includeMany(t, s, 230, 0, false) }},
		{"live-nearly-full opcache.max_accelerated_files", "opcache.max_accelerated_files=200", func(t *testing.T, s *fpm.Server) { includeMany(t, s, 210, 0, false) }},
		{"live-nearly-full opcache.interned_strings_buffer", "opcache.interned_strings_buffer=1", func(t *testing.T, s *fpm.Server) { includeMany(t, s, 50, 200, true) }},
		{"live-nearly-full realpath_cache_size", "realpath_cache_size=16K", func(t *testing.T, s *fpm.Server) { includeMany(t, s, 200, 0, false) }},
		{"live-restarts opcache.memory_consumption", small, func(t *testing.T, s *fpm.Server) {
			dir := includeMany(t, s, 100, 200, false)
			fpmtest.Run(t, s, `<?php foreach (glob('`+dir+`/lib/*') as $path) { opcache_invalidate($path, true); }`)
			fpmtest.Run(t, s, `<?php`)
		}},
		{"live-expunges apc.shm_size", "apc.shm_size=1M", func(t *testing.T, s *fpm.Server) {
			fpmtest.Run(t, s, `<?php for ($i = 0; $i < 150; $i++) { apcu_store("k$i", str_repeat('x', 10000)); }`)
		}},
		{"live-fragmented apc.shm_size", "apc.shm_size=1M", func(t *testing.T, s *fpm.Server) {
			fpmtest.Run(t, s, `<?php for ($i = 0; $i < 96; $i++) { apcu_store("k$i", str_repeat('x', 10000)); } while (($i -= 2) > 0) { apcu_delete("k$i"); }`)
		}},
	} {
		t.Run(c.want, func(t *testing.T) {
			server := start(t, bothCaches+c.ini, "")
			c.load(t, server)
			findings := read(t, readerOf(server)).Findings(directives.Target{}, nil)
			findings = slices.DeleteFunc(findings, func(f rules.Finding) bool { return !strings.HasPrefix(f.Rule, "live-") })
			if got := problems(findings); got != c.want {
				t.Fatalf("got %q", got)
			}
			if advice := findings[0].Advice; c.ini == "opcache.max_accelerated_files=200" && !strings.Contains(advice, "=10000 ") {
				t.Errorf("the advice is below the default: %s", advice)
			}
		})
	}
}

func TestFilesAreComparedWithTheServer(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches+"opcache.memory_consumption=96\napc.shm_size=64M\nopcache.max_wasted_percentage=9",
		"php_value[opcache.revalidate_freq]=5\nphp_value[opcache.max_accelerated_files]=20000")
	status := read(t, readerOf(server))
	files := directives.Resolve(directives.Input{Target: status.Target, Sources: []*directives.Source{
		source(directives.LayerMainFile, ini.PHP, "opcache.memory_consumption=256\napc.shm_size=65536K\napc.shm_size=64M\n"),
		source(directives.LayerPool, ini.Pool, "[other]\nlisten=9000\nphp_value[opcache.revalidate_freq]=7\n[www]\nlisten="+server.Address.Socket()+
			"\nphp_value[opcache.revalidate_freq]=60\nphp_value[opcache.max_accelerated_files]=20000\n"),
	}})
	var got []string
	for _, f := range status.Findings(directives.Target{}, files) {
		if f.Rule == differsRule || f.Fails(rules.Warning) {
			got = append(got, fmt.Sprintf("%s:%d %s %s %s", f.File, f.Line, f.Severity, f.Rule, f.Directive))
		}
	}
	want := []string{
		":0 note live-differs opcache.max_wasted_percentage",
		"php.ini:1 warning live-differs opcache.memory_consumption",
		"pool:6 warning live-differs opcache.revalidate_freq",
		"pool:7 error set-too-late opcache.max_accelerated_files",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestASavedWorkloadHasEveryHitCount(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches+"opcache.max_accelerated_files=200", "")
	docroot := fpmtest.Docroot(t, map[string]string{"row.php": "<?php", "index.php": `<?php
		for ($i = 0; $i < 11; $i++) { include __DIR__ . '/row.php'; } apcu_store('session:alice', str_repeat('x', 999), 60);`})
	for range 3 {
		fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/index.php"})
	}
	save := func() *workload.Workload {
		reader := readerOf(server)
		reader.Lists = true
		work, err := read(t, reader).Workload()
		if err != nil {
			t.Fatal(err)
		}
		return work
	}
	work, includes := save(), map[string]int{}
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
	isLowerBound := func(work *workload.Workload) bool {
		return len(work.LowerBounds) > 0
	}
	includeMany(t, server, 230, 0, false)
	if isLowerBound(work) || !isLowerBound(save()) {
		t.Error("only the full cache's list is a lower bound")
	}
}

func TestPreloadedCodeIsSavedAsAFixedCost(t *testing.T) {
	t.Parallel()
	dir := fpmtest.Docroot(t, map[string]string{"preload.php": `<?php class Preloaded { function f() {} }`})
	account, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	server := start(t, bothCaches+"opcache.preload="+dir+"/preload.php\nopcache.preload_user="+account.Username, "")
	fpmtest.Run(t, server, `<?php new Preloaded;`)
	reader := readerOf(server)
	if cache := read(t, reader).OPcache; cache.Entries != 3 {
		t.Errorf("%+v", cache)
	}
	reader.Lists = true
	if work, err := read(t, reader).Workload(); err != nil || len(work.Files) != 1 || work.Header.PreloadKeys != 2 || work.Header.PreloadBytes < 1000 {
		t.Errorf("%+v, %v", work, err)
	}
}

func TestPrometheusEscapesLabels(t *testing.T) {
	var out strings.Builder
	(&Status{Address: "unix:/a\"b\\c\n\xff"}).WritePrometheus(&out, []rules.Finding{{Severity: rules.Warning}})
	if want := `apctune_findings{address="unix:/a\"b\\c\n` + "\uFFFD" + `",severity="warning"} 1`; !strings.Contains(out.String(), want+"\n") {
		t.Errorf("got\n%s", &out)
	}
}
