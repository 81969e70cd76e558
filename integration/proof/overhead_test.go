//go:build integration

package proof

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/apctune/apctune/integration/apps"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/server/record"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

func writeRecorder(b *testing.B, oneIn int) string {
	dir := filepath.Join(b.TempDir(), "recording")
	if err := (record.Setup{OneIn: oneIn}).Write(dir); err != nil {
		b.Fatal(err)
	}
	return dir
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// BenchmarkRecorder takes turns among three servers, so that a busy machine slows them alike. An empty script shows the
// recorder's fixed cost, and the front page its share of a real request.
func BenchmarkRecorder(b *testing.B) {
	site := apps.WordPress(b, b.TempDir())
	servers := []*fpm.Server{fpmtest.Start(b, fpm.Config{})}
	for _, oneIn := range []int{1 << 40, 1} {
		prepend := "opcache.file_update_protection=0\nauto_prepend_file=" + filepath.Join(writeRecorder(b, oneIn), record.RecorderFile)
		servers = append(servers, fpmtest.Start(b, fpm.Config{INI: prepend}))
	}
	empty := fastcgi.Page{Docroot: fpmtest.Docroot(b, map[string]string{"index.php": "<?php"}), Script: "/index.php"}
	for name, page := range map[string]fastcgi.Page{"WordPress": site.Page("/"), "empty": empty} {
		b.Run(name, func(b *testing.B) {
			times := make([][]float64, len(servers))
			for b.Loop() {
				for i, server := range servers {
					start := time.Now()
					if response := fpmtest.Get(b, server, page); response.Status != 200 {
						b.Fatalf("status %d", response.Status)
					}
					times[i] = append(times[i], float64(time.Since(start).Microseconds()))
				}
			}
			plain := median(times[0])
			b.ReportMetric(plain, "plain-µs")
			b.ReportMetric(median(times[1])/plain, "skipped/plain")
			b.ReportMetric(median(times[2])/plain, "sampled/plain")
		})
	}
}

const fetchLoop = `<?php require $_SERVER['WRAPPER'];
apcu_store('product:1', str_repeat('x', 1000));
$fetch = $_GET['call'];
$start = hrtime(true);
for ($i = 0; $i < 1000; $i++) { $fetch('product:1'); }
echo (hrtime(true) - $start) / 1000;
`

func BenchmarkAPCuWrapper(b *testing.B) {
	server := fpmtest.Start(b, fpm.Config{Env: []string{"WRAPPER=" + filepath.Join(writeRecorder(b, 1), record.WrapperFile)}})
	docroot := fpmtest.Docroot(b, map[string]string{"index.php": fetchLoop})
	nanoseconds := func(call string) float64 {
		body := fpmtest.Get(b, server, fastcgi.Page{Docroot: docroot, Script: "/index.php", URI: "/?call=" + call}).Body
		n, err := strconv.ParseFloat(string(body), 64)
		if err != nil {
			b.Fatal(err)
		}
		return n
	}
	var plain, wrapped []float64
	for b.Loop() {
		plain, wrapped = append(plain, nanoseconds("apcu_fetch")), append(wrapped, nanoseconds(`Apctune%5Capcu_fetch`))
	}
	b.ReportMetric(median(plain), "plain-ns/fetch")
	b.ReportMetric(median(wrapped), "wrapped-ns/fetch")
	b.ReportMetric(median(wrapped)/median(plain), "wrapped/plain")
}
