//go:build integration

package versions

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestAnEmptyCache(t *testing.T) {
	const allowedBytes = 8
	docroot := fpmtest.Docroot(t, map[string]string{"index.php": "<?php"})
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		extensions := php.Load("opcache", "json")
		m := install(t, php, extensions)
		trace := m.record(t, docroot, "/")
		settings := []string{
			"opcache.max_accelerated_files=200", "opcache.max_accelerated_files=10000", "opcache.max_accelerated_files=100000",
			"opcache.max_accelerated_files=1000000", "opcache.interned_strings_buffer=0", "opcache.interned_strings_buffer=64",
		}
		if php.Version != "7.4" {
			settings = append(settings, "opcache.jit_buffer_size=64M opcache.jit=function",
				"opcache.jit_buffer_size=64M opcache.jit=tracing opcache.jit_max_root_traces=1000000")
		}
		var worst int64
		for _, ini := range settings {
			server := fpmtest.StartOn(t, php, fpm.Config{INI: extensions + strings.ReplaceAll(ini, " ", "\n")})
			fpmtest.Get(t, server, page(docroot, "/"))
			real, forecast := m.status(t, server), m.forecast(t, trace, ini)
			server.Stop()
			off := max(forecast.UsedBytes-real.UsedBytes, real.UsedBytes-forecast.UsedBytes)
			if off > allowedBytes || real.MemoryBytes != 128<<20 || real.InternedBytes%(1<<20) != 0 {
				t.Errorf("%s: real %+v, forecast %+v", ini, real, forecast)
			}
			worst = max(worst, off)
		}
		t.Logf("at most %d bytes off", worst)
	})
}

func TestANoticeFromTheCompilerLosesNoStrings(t *testing.T) {
	source := `<?php function deprecated(stdClass $a = null, $b = 1, $c) { return '` + strings.Repeat("x", 48_000) + `'; }`
	docroot := fpmtest.Docroot(t, map[string]string{"index.php": source})
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		ini := php.Load("opcache", "json") + "display_errors=1\nerror_reporting=-1\n"
		m := install(t, php, ini)
		server := fpmtest.StartOn(t, php, fpm.Config{INI: ini})
		fpmtest.Get(t, server, page(docroot, "/"))
		within(t, "interned strings", 0.1, m.forecast(t, m.record(t, docroot, "/"), "").InternedUsedBytes, m.status(t, server).InternedUsedBytes)
	})
}
