package record

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

// awkwardPages gives the pages in testdata/pages by name, and a document root that holds them.
func awkwardPages(t *testing.T) (pages map[string]string, docroot string) {
	t.Helper()
	paths, err := filepath.Glob("testdata/pages/*.php")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	pages = map[string]string{}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[filepath.Base(path)] = string(source)
	}
	return pages, fpmtest.Docroot(t, pages)
}

// withAndWithout starts a plain server, and one that records every request and wraps the APCu calls of namespace App.
func withAndWithout(t *testing.T, php realphp.Build, ini string) (dir string, plain, recorded *fpm.Server) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "recording")
	if err := (Setup{OneIn: 1, Namespaces: []string{"App"}}).Write(dir); err != nil {
		t.Fatal(err)
	}
	both := filepath.Join(dir, "both.php")
	if err := writeForAll(both, `<?php require __DIR__ . '/recorder.php'; require __DIR__ . '/apcu.php'; require __DIR__ . '/apcu.php';`); err != nil {
		t.Fatal(err)
	}
	ini = php.Load("opcache", "apcu", "json") + "display_errors=1\nlog_errors=1\nmemory_limit=32M\n" + ini + "\n"
	return dir, fpmtest.StartOn(t, php, fpm.Config{INI: ini}), fpmtest.StartOn(t, php, fpm.Config{INI: ini + "auto_prepend_file=${BOTH}", Env: []string{"BOTH=" + both}})
}

func sameAnswers(t *testing.T, page fastcgi.Page, plain, recorded *fpm.Server) {
	t.Helper()
	show := func(r *fastcgi.Response) string {
		return fmt.Sprintf("status %d, %v\n%s\n%s", r.Status, r.Header, r.Body, r.Stderr)
	}
	// The first request describes its route, and the second finds it described.
	for range 2 {
		want, got := show(fpmtest.Get(t, plain, page)), show(fpmtest.Get(t, recorded, page))
		if got != want {
			t.Errorf("%s while recording:\n%s\nwithout:\n%s", page.Script, got, want)
			return
		}
		if strings.Contains(want, "Fatal error") || strings.Contains(want, "Parse error") {
			t.Errorf("%s ends early, and so tests too little:\n%s", page.Script, want)
		}
	}
}

func TestRecordingChangesNoPage(t *testing.T) {
	t.Parallel()
	pages, docroot := awkwardPages(t)
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		t.Parallel()
		dir, plain, recorded := withAndWithout(t, php, "")
		for name := range pages {
			sameAnswers(t, fastcgi.Page{Docroot: docroot, Script: "/" + name}, plain, recorded)
		}
		// Changing nothing is easy for a recorder that does nothing.
		work, err := Merge(t.Context(), dir, Engine{Program: "/no/such-fpm"})
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"exit_in_shutdown.php", "hidden_state.php", "shutdown_order.php", "user_code.php"} {
			fileNamed(t, work, name)
		}
		if len(work.Ops) < 1000 {
			t.Errorf("only %d APCu calls were recorded", len(work.Ops))
		}
	})
}

func TestAHardenedServerChangesNoPage(t *testing.T) {
	t.Parallel()
	_, docroot := awkwardPages(t)
	for _, version := range []string{"7.4", realphp.Debian} { // a disabled function warns in PHP 7, and throws in PHP 8
		for _, ini := range []string{
			"disable_functions=random_int,debug_backtrace", "disable_functions=getenv,tempnam", "disable_functions=restore_error_handler",
			"disable_functions=disk_free_space,filesize,apcu_key_info,get_cfg_var,get_declared_classes",
			"opcache.restrict_api=/nowhere", "opcache.enable=0", "memory_limit=2M",
		} {
			t.Run(version+" "+ini, func(t *testing.T) {
				dir, plain, recorded := withAndWithout(t, realphp.Find(t, version), ini)
				page := fastcgi.Page{Docroot: docroot, Script: "/shutdown_order.php"}
				sameAnswers(t, page, plain, recorded)
				_ = os.RemoveAll(filepath.Join(dir, dataFolder))
				sameAnswers(t, page, plain, recorded)
			})
		}
	}
}

func TestARequestThatIsShortOfTimeIsLeftAlone(t *testing.T) {
	t.Parallel()
	dir, _, server := withAndWithout(t, realphp.Find(t, realphp.Debian), "max_execution_time=1")
	fpmtest.Run(t, server, `<?php namespace App; usleep(600000); apcu_store('k', 1);`)
	if written, err := os.ReadDir(filepath.Join(dir, dataFolder)); err != nil || len(written) > 0 {
		t.Errorf("%v was written, %v", written, err)
	}
}

func TestValueSizesEqualThoseOfSerialize(t *testing.T) {
	t.Parallel()
	_, _, server := withAndWithout(t, realphp.Find(t, realphp.Debian), "")
	got := fpmtest.Run(t, server, `<?php class Row { public $id = 7; protected $tags = ['a']; private $ratio = 0.1; }
		foreach ([[], [1, -20, 'key' => ['é', null, true, 1e100]], new Row(), [new Row(), new DateTime('@0')], array_fill(0, 100000, 'same')] as $value) {
			printf('%.2f ', Apctune\ValueSize::of($value) / strlen(serialize($value)));
		}`)
	// The last is measured in part, and its later keys have more digits.
	if want := "1.00 1.00 1.00 1.00 0.98 "; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
