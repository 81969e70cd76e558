//go:build integration

package versions

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/integration/apps"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

const tracingJIT = "opcache.jit=tracing\nopcache.jit_buffer_size=64M\n"

func page(docroot, url string) fastcgi.Page {
	return fastcgi.Page{Docroot: docroot, Script: "/index.php", URI: url}
}

func TestMediaWiki(t *testing.T) {
	site := apps.MediaWiki(t, t.TempDir())
	realphp.Each(t, func(t *testing.T, php realphp.Build) { compare(t, php, site) })
}

// The JIT adds more to the code of WordPress than to that of MediaWiki.
func TestWordPress(t *testing.T) {
	compare(t, realphp.Find(t, "8.4"), apps.WordPress(t, t.TempDir()))
}

// served is a server that has answered each of a site's URLs twice, with its figures and the traces taken from it.
type served struct {
	counters
	saved, merged string
}

func serve(t *testing.T, m machine, site *apps.Site, ini string, urls []string) served {
	t.Helper()
	dir := t.TempDir()
	result := served{saved: filepath.Join(dir, "saved.jsonl"), merged: filepath.Join(dir, "merged.jsonl")}
	recording := filepath.Join(dir, "recording")
	recorder := apctune[struct{ Recorder string }](t, m, "record", "setup", recording, "--sample", "1").Recorder
	server := fpmtest.StartOn(t, m.Build, fpm.Config{INI: ini + "auto_prepend_file=" + recorder})
	defer server.Stop()
	for _, url := range append(urls, urls...) {
		if response := fpmtest.Get(t, server, site.Page(url)); response.Status >= 500 {
			t.Fatalf("%s: status %d\n%.1000s", url, response.Status, response.Stderr)
		}
	}
	result.counters = m.status(t, server, "--save", result.saved)
	// Without a php-fpm, merge has only the server's totals, and must take the JIT's part out of them.
	apctune[struct{}](t, m, "record", "merge", recording, "--php-fpm", "/no/such-fpm", "--output", result.merged)
	return result
}

func compare(t *testing.T, php realphp.Build, site *apps.Site) {
	ini := php.LoadUsual() + "display_errors=0\nerror_reporting=0\n"
	m := install(t, php, ini)
	var urls []string
	for _, url := range site.URLs {
		if !strings.Contains(url, "title=Article_") || strings.Contains(url, "action=") { // the articles all run the same code
			urls = append(urls, url)
		}
	}
	plain := serve(t, m, site, ini, urls)
	recorded := m.record(t, site.Docroot, urls...)
	forecast := m.forecast(t, recorded, "")
	within(t, "record", 0.3, forecast.UsedBytes, plain.UsedBytes)
	within(t, "record, interned strings", 2.5, forecast.InternedUsedBytes, plain.InternedUsedBytes)
	within(t, "status --save", 0.1, m.forecast(t, plain.saved, "").UsedBytes, plain.UsedBytes)
	within(t, "record merge", 0.4, m.forecast(t, plain.merged, "").UsedBytes, plain.UsedBytes)
	if php.Version == "7.4" {
		return
	}
	jit := serve(t, m, site, ini+tracingJIT, urls)
	within(t, "JIT: record", 3.5, m.forecast(t, recorded, tracingJIT).UsedBytes, jit.UsedBytes)
	within(t, "JIT: saved with the JIT", 0.1, m.forecast(t, jit.saved, tracingJIT).UsedBytes, jit.UsedBytes)
	within(t, "JIT: merged with the JIT", 5, m.forecast(t, jit.merged, tracingJIT).UsedBytes, jit.UsedBytes)
	within(t, "JIT: saved without", 4, m.forecast(t, plain.saved, tracingJIT).UsedBytes, jit.UsedBytes)
	within(t, "no JIT: saved with the JIT", 5, m.forecast(t, jit.saved, "").UsedBytes, plain.UsedBytes)
	within(t, "the JIT's part, by status", 15, jit.JITScriptBytes, jit.UsedBytes-plain.UsedBytes)
}
