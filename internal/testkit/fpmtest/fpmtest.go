// Package fpmtest gives a test a real PHP-FPM of its own.
package fpmtest

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

// The ini lines that load each cache into an isolated server.
const (
	OPcache = "zend_extension=opcache\n"
	APCu    = "extension=apcu\n"
)

// Start runs Debian's PHP-FPM until the test ends. Without it the test skips.
func Start(t testing.TB, config fpm.Config) *fpm.Server {
	t.Helper()
	config.Program = realphp.Path(t, realphp.FPM)
	return start(t, config)
}

// StartOn runs one version's PHP-FPM until the test ends. It reads no ini file of the machine, so config.INI must
// load the extensions: see realphp.Build.Load.
func StartOn(t testing.TB, php realphp.Build, config fpm.Config) *fpm.Server {
	t.Helper()
	config.Program, config.Isolated = php.FPM, true
	return start(t, config)
}

func start(t testing.TB, config fpm.Config) *fpm.Server {
	t.Helper()
	server, err := fpm.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Stop)
	return server
}

// Docroot writes scripts into a folder that any user can read. They are dated back, so that OPcache stores them at once.
func Docroot(t testing.TB, scripts map[string]string) string {
	t.Helper()
	dir, err := filepath.EvalSymlinks(t.TempDir())
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	check(err)
	check(os.Chmod(filepath.Dir(dir), 0o755))
	old := time.Now().Add(-time.Hour)
	for name, source := range scripts {
		path := filepath.Join(dir, name)
		check(os.MkdirAll(filepath.Dir(path), 0o755))
		check(os.WriteFile(path, []byte(source), 0o644))
		check(os.Chtimes(path, old, old))
	}
	return dir
}

// Get asks for a page.
func Get(t testing.TB, server *fpm.Server, page fastcgi.Page) *fastcgi.Response {
	t.Helper()
	response, err := fastcgi.Client{Address: server.Address, Timeout: 2 * time.Minute}.Do(t.Context(), page.Request())
	if err != nil {
		t.Fatalf("%v\n%s", err, server.Log())
	}
	return response
}

// Run executes PHP source, opening tag included, and gives what it printed.
func Run(t testing.TB, server *fpm.Server, source string) string {
	t.Helper()
	return string(Get(t, server, fastcgi.Page{Docroot: Docroot(t, map[string]string{"run.php": source}), Script: "/run.php"}).Body)
}
