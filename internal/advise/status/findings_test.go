package status

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/rules"
)

// problems lists the warnings and errors as "RULE DIRECTIVE".
func problems(findings []rules.Finding) string {
	var list []string
	for _, f := range findings {
		if f.Fails(rules.Warning) {
			list = append(list, f.Rule+" "+f.Directive)
		}
	}
	return strings.Join(list, ", ")
}

const bothCaches = fpmtest.OPcache + fpmtest.APCu

func start(t *testing.T, ini, pool string) *fpm.Server {
	t.Helper()
	return fpmtest.Start(t, fpm.Config{Isolated: true, INI: ini, Pool: pool})
}

func read(t *testing.T, server *fpm.Server) *live.Status {
	t.Helper()
	reading, err := (&live.Reader{Client: fastcgi.Client{Address: server.Address, Timeout: time.Minute}}).Read(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func source(layer directives.Layer, dialect ini.Dialect, text string) *directives.Source {
	return &directives.Source{Path: string(layer), Layer: layer, File: ini.Parse(text, dialect, ini.Options{})}
}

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
			findings := Findings(read(t, server), Options{})
			findings = slices.DeleteFunc(findings, func(f rules.Finding) bool { return !strings.HasPrefix(f.Rule, "live-") })
			if got := problems(findings); got != c.want {
				t.Fatalf("got %q", got)
			}
			if advice := findings[0].Advice; c.ini == "opcache.max_accelerated_files=200" && !strings.Contains(advice, "=10000,") {
				t.Errorf("the advice is below the default: %s", advice)
			}
		})
	}
}

func TestFilesAreComparedWithTheServer(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches+"opcache.memory_consumption=96\napc.shm_size=64M\nopcache.max_wasted_percentage=9",
		"php_value[opcache.revalidate_freq]=5\nphp_value[opcache.max_accelerated_files]=20000")
	reading := read(t, server)
	files := directives.Resolve(directives.Input{Target: reading.Target, Sources: []*directives.Source{
		source(directives.LayerMainFile, ini.PHP, "opcache.memory_consumption=256\napc.shm_size=65536K\napc.shm_size=64M\n"),
		source(directives.LayerPool, ini.Pool, "[other]\nlisten=9000\nphp_value[opcache.revalidate_freq]=7\n[www]\nlisten="+server.Address.Socket()+
			"\nphp_value[opcache.revalidate_freq]=60\nphp_value[opcache.max_accelerated_files]=20000\n"),
	}})
	var got []string
	for _, f := range Findings(reading, Options{Files: files}) {
		if f.Rule == differsRule || f.Fails(rules.Warning) {
			got = append(got, fmt.Sprintf("%s:%d %s %s %s", f.File, f.Line, f.Severity, f.Rule, f.Directive))
		}
	}
	want := []string{
		"pool:7 error set-too-late opcache.max_accelerated_files",
		"php.ini:1 warning live-differs opcache.memory_consumption",
		"pool:6 warning live-differs opcache.revalidate_freq",
		":0 note live-differs opcache.max_wasted_percentage",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestASoundServerHasNoProblems(t *testing.T) {
	t.Parallel()
	for _, config := range []fpm.Config{{Isolated: true, INI: bothCaches}, {Isolated: true, INI: bothCaches + "opcache.jit=tracing\nopcache.jit_buffer_size=32M"}} {
		report, err := Judge(t.Context(), read(t, fpmtest.Start(t, config)), Options{})
		if got := problems(report.Findings); err != nil || got != "" || report.State.Failing() {
			t.Errorf("%q: %s, %s, %v", config.INI, report.State, got, err)
		}
	}
}

func TestAPoolCannotChangeTheMappedMemory(t *testing.T) {
	t.Parallel()
	reading := read(t, start(t, bothCaches, "php_admin_value[opcache.memory_consumption]=512\nphp_value[apc.shm_size]=256M"))
	if got := problems(Findings(reading, Options{})); got != "set-too-late apc.shm_size, set-too-late opcache.memory_consumption" {
		t.Errorf("got %s", got)
	}
	if got := problems(Findings(reading, Options{Levels: map[string]rules.Severity{"set-too-late": rules.Note}})); got != "" {
		t.Errorf("a project's levels are ignored: %s", got)
	}
}

func TestAFullCacheComesFirstAtTheLineThatWins(t *testing.T) {
	t.Parallel()
	dir := fpmtest.Docroot(t, map[string]string{
		"10-a.ini": "opcache.max_accelerated_files=9000\nopcache.use_cwd=0\n",
		"20-b.ini": "; keys\n\nopcache.max_accelerated_files = 200\n",
	})
	php := realphp.Find(t, realphp.Debian)
	wrapper := filepath.Join(t.TempDir(), "php-fpm")
	if err := os.WriteFile(wrapper, fmt.Appendf(nil, "#!/bin/sh\nPHP_INI_SCAN_DIR=%q exec %q \"$@\"\n", dir, php.FPM), 0o700); err != nil {
		t.Fatal(err)
	}
	php.FPM = wrapper
	server := fpmtest.StartOn(t, php, fpm.Config{INI: bothCaches})
	includeMany(t, server, 230, 0, false)
	report, err := Judge(t.Context(), read(t, server), Options{})
	if err != nil {
		t.Fatal(err)
	}
	first, change := report.Findings[0], report.Changes[0]
	if first.Rule != "live-full" || first.File != dir+"/20-b.ini" || first.Line != 3 || change.File != first.File || !strings.Contains(first.Advice, "="+change.To) {
		t.Errorf("%+v\n%+v", first, change)
	}
}

func TestOPcacheThatIsOffIsAWarningOnAServer(t *testing.T) {
	t.Parallel()
	reading := read(t, start(t, bothCaches+"opcache.enable=0", ""))
	for env, want := range map[directives.Env]string{"": "cache-off opcache.enable", directives.Development: ""} {
		if got := problems(Findings(reading, Options{Given: directives.Target{Env: env}})); got != want {
			t.Errorf("with --env %q got %q, want %q", env, got, want)
		}
	}
}
