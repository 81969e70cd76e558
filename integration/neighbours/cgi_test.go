//go:build integration

// Package neighbours_test compares the models of the file cache and of symlink deploys with real PHP.
package neighbours_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/integration/apps"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/simulate/filecache"
	"github.com/apctune/apctune/simulate/workload"
)

// cgiPage is one request of plain CGI, with a folder for its file cache.
type cgiPage struct {
	page     fastcgi.Page
	cacheDir string
}

// run gives the response's body and the CPU time of the process, in milliseconds.
func (p cgiPage) run(t testing.TB, settings ...string) (body []byte, cpu float64) {
	t.Helper()
	var args []string
	for _, setting := range append(settings, "cgi.force_redirect=0") {
		args = append(args, "-d", setting)
	}
	cmd := exec.CommandContext(t.Context(), realphp.Path(t, realphp.CGI), args...)
	for name, value := range p.page.Request().Params {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	out, err := cmd.Output()
	head, body, _ := bytes.Cut(out, []byte("\r\n\r\n"))
	if err != nil || bytes.Contains(head, []byte("Status:")) {
		t.Fatalf("php-cgi: %v\n%.1000s", err, out)
	}
	return body, float64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()) / float64(time.Millisecond)
}

// modes are in the order of filecache.Comparison.Outcomes.
func (p cgiPage) modes() [3][]string {
	return [3][]string{{"opcache.enable=0"}, {"opcache.enable=1"}, {"opcache.file_cache=" + p.cacheDir, "opcache.file_cache_only=1"}}
}

const listScripts = `<?php
register_shutdown_function(function (): void {
    $files = [];
    foreach (opcache_get_status()['scripts'] as $path => $script) {
        $files[] = ['Path' => $path, 'SourceBytes' => filesize($path), 'CachedBytes' => $script['memory_consumption']];
    }
    file_put_contents(__DIR__ . '/scripts.json', json_encode($files));
});
`

// predict measures the page's scripts as a trace would, and compares the modes.
func (p cgiPage) predict(t testing.TB) []filecache.Outcome {
	t.Helper()
	dir := fpmtest.Docroot(t, map[string]string{"list.php": listScripts})
	p.run(t, "auto_prepend_file="+dir+"/list.php")
	w := &workload.Workload{Header: workload.Header{Engine: workload.OPcache}, Routes: make([]workload.Route, 1), Events: make([]workload.Event, 1)}
	list, err := os.ReadFile(dir + "/scripts.json")
	if err == nil {
		err = json.Unmarshal(list, &w.Files)
	}
	if err != nil {
		t.Fatal(err)
	}
	for i := range w.Files {
		w.Routes[0].Files = append(w.Routes[0].Files, uint32(i))
	}
	return filecache.Compare(w).Outcomes
}

// medians runs the modes in turn, so that other load on the machine falls on all alike.
func (p cgiPage) medians(b *testing.B, cost func(body []byte, cpu float64) float64) (ms [3]float64) {
	p.run(b, p.modes()[2]...)
	var samples [3][]float64
	for b.Loop() {
		for i, settings := range p.modes() {
			samples[i] = append(samples[i], cost(p.run(b, settings...)))
		}
	}
	for i, name := range []string{"none", "shared", "file"} {
		slices.Sort(samples[i])
		ms[i] = samples[i][len(samples[i])/2]
		b.ReportMetric(ms[i], name+"-ms")
	}
	b.ReportMetric(0, "ns/op")
	return ms
}

func reportSavings(b *testing.B, ms [3]float64, predictedShared, predictedFile float64) {
	b.ReportMetric(100*(1-ms[1]/ms[0]), "shared-measured-%")
	b.ReportMetric(100*predictedShared, "shared-predicted-%")
	b.ReportMetric(100*(1-ms[2]/ms[0]), "file-measured-%")
	b.ReportMetric(100*predictedFile, "file-predicted-%")
}

const timedInclude = `<?php
function cpu(): float {
    $used = getrusage();
    return 1e3 * ($used['ru_utime.tv_sec'] + $used['ru_stime.tv_sec']) + ($used['ru_utime.tv_usec'] + $used['ru_stime.tv_usec']) / 1e3;
}
$before = cpu();
include __DIR__ . '/declarations.php';
echo cpu() - $before;
`

const declaration = `
/** Counts the values seen under each key. */
class Tally%[1]d
{
    private $items = [];

    public function add($key, $value = null)
    {
        if (!isset($this->items[$key])) {
            $this->items[$key] = ['value' => $value, 'count' => %[1]d];
        }
        return count($this->items);
    }
}

function label_%[1]d($name, $width = 10)
{
    return str_pad(strtoupper($name), $width) . ' %[1]d';
}
`

func generatedPage(t testing.TB) cgiPage {
	var source strings.Builder
	source.WriteString("<?php\n")
	for n := 0; source.Len() < 655<<10; n++ {
		fmt.Fprintf(&source, declaration, n)
	}
	docroot := fpmtest.Docroot(t, map[string]string{"index.php": timedInclude, "declarations.php": source.String()})
	return cgiPage{fastcgi.Page{Host: "localhost", Docroot: docroot, Script: "/index.php", URI: "/"}, t.TempDir()}
}

func wordPressPage(t testing.TB) cgiPage {
	return cgiPage{apps.WordPress(t, t.TempDir()).Page("/"), t.TempDir()}
}

// BenchmarkGeneratedFile measures the include of 655 KB of declarations, without the rest of the process.
func BenchmarkGeneratedFile(b *testing.B) {
	page := generatedPage(b)
	predicted := page.predict(b)
	ms := page.medians(b, func(body []byte, _ float64) float64 {
		ms, err := strconv.ParseFloat(string(body), 64)
		if err != nil {
			b.Fatal(err)
		}
		return ms
	})
	reportSavings(b, ms, predicted[1].CompileSaved, predicted[2].CompileSaved)
}

// BenchmarkWordPress measures the whole process for the front page.
func BenchmarkWordPress(b *testing.B) {
	page := wordPressPage(b)
	predicted := page.predict(b)
	ms := page.medians(b, func(_ []byte, cpu float64) float64 { return cpu })
	reportSavings(b, ms, predicted[1].CPUSaved, predicted[2].CPUSaved)
}

func TestDiskSpaceForWordPress(t *testing.T) {
	page := wordPressPage(t)
	predicted := page.predict(t)[2].DiskBytes
	page.run(t, page.modes()[2]...)
	const block = 4096
	var used int64
	err := filepath.Walk(page.cacheDir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			used += (info.Size() + block - 1) / block * block
		}
		return err
	})
	t.Logf("predicted %d bytes, PHP wrote %d", predicted, used)
	if err != nil || math.Abs(float64(predicted)/float64(used)-1) > 0.15 {
		t.Errorf("more than 15%% off (%v)", err)
	}
}
