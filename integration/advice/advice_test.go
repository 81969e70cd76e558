//go:build integration

package advice

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apctune/apctune/integration/apps"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

const tracingJIT = "opcache.jit=tracing\nopcache.jit_buffer_size=64M\n"

func TestWordPress(t *testing.T) {
	site := apps.WordPress(t, t.TempDir())
	t.Run("one site", func(t *testing.T) { newHost(t, "", site).followAllAdvice(t) })
	t.Run("twelve sites", func(t *testing.T) {
		var sites []*apps.Site
		for n := range 12 {
			other := site.Copy(t, filepath.Join(t.TempDir(), fmt.Sprint("site", n)))
			other.URLs, other.AdminURLs = []string{"/", "/post-1/", "/feed/"}, other.AdminURLs[:2]
			sites = append(sites, other)
		}
		newHost(t, "", sites...).followAllAdvice(t)
	})
}

func TestMediaWiki(t *testing.T) {
	site := apps.MediaWiki(t, t.TempDir())
	site.URLs = site.URLs[:11] // articles and their styles: what a reader sees
	t.Run("plain", func(t *testing.T) { newHost(t, "", site).followAllAdvice(t) })
	t.Run("tracing JIT", func(t *testing.T) { newHost(t, tracingJIT, site).followAllAdvice(t) })
}

// host is the sites of one PHP-FPM master, with the flags that name their traffic.
type host struct {
	sites                  []*apps.Site
	ini                    string
	logs, docroots, traces []string
}

// sizes are OPcache's memory and strings buffer in MB, and its keys.
type sizes struct{ memory, strings, files int }

func (s sizes) holds(other sizes) bool {
	return s.memory >= other.memory && s.strings >= other.strings && s.files >= other.files
}

// newHost records the first site. The others are copies of it, so their traces differ only in the paths.
func newHost(t *testing.T, ini string, sites ...*apps.Site) host {
	h := host{sites: sites, ini: ini + "opcache.revalidate_freq=0\n"}
	output := filepath.Join(t.TempDir(), "recorded.jsonl")
	apctune(t, "record", "--docroot", sites[0].Docroot, "--log", writeFile(t, "access.log", apps.AccessLog(sites[0].URLs)), "--output", output)
	recorded, err := os.ReadFile(output)
	if err != nil {
		t.Fatal(err)
	}
	for _, site := range sites {
		log := writeFile(t, "access.log", apps.AccessLog(site.URLs))
		trace := writeFile(t, "trace.jsonl", strings.ReplaceAll(string(recorded), sites[0].Docroot, site.Docroot))
		h.logs, h.docroots, h.traces = append(h.logs, "--log", log), append(h.docroots, "--docroot", site.Docroot), append(h.traces, "--trace", trace)
	}
	return h
}

func (h host) iniWith(s sizes) string {
	return h.ini + fmt.Sprintf("opcache.memory_consumption=%d\nopcache.interned_strings_buffer=%d\nopcache.max_accelerated_files=%d\n", s.memory, s.strings, s.files)
}

// serve starts PHP-FPM, and plays the traffic of the logs.
func (h host) serve(t *testing.T, s sizes) *fpm.Server {
	server := fpmtest.Start(t, fpm.Config{Workers: workers, INI: h.iniWith(s)})
	for _, site := range h.sites {
		visit(t, server, site, site.URLs, "")
	}
	return server
}

// followAllAdvice tries each advice on a real server, unless it is at least as large in every size as one that passed.
func (h host) followAllAdvice(t *testing.T) {
	advised := slices.Concat(h.advice(t, sizes{16, 8, 10000}), h.advice(t, sizes{128, 8, 10000}))
	slices.SortFunc(advised, func(a, b sizes) int { return (a.memory-b.memory)<<12 + a.strings - b.strings })
	var passed []sizes
	for _, s := range advised {
		if !slices.ContainsFunc(passed, s.holds) {
			h.follow(t, s)
			passed = append(passed, s)
		}
	}
}

// advice asks tune with every kind of input, about a server that runs with the given sizes.
func (h host) advice(t *testing.T, start sizes) (advised []sizes) {
	server := h.serve(t, start)
	defer server.Stop()
	ini, saved := writeFile(t, "php.ini", h.iniWith(start)), filepath.Join(t.TempDir(), "saved.jsonl")
	apctune(t, slices.Concat([]string{"status", "--save", saved}, serverFlags(server))...)
	status := apctune(t, append([]string{"status"}, serverFlags(server)...)...)
	pasted, real := writeFile(t, "status.json", string(status)), decode[struct{ OPcache opcache }](t, status).OPcache
	files := []string{"--ini", ini, "--php", decode[struct{ Target struct{ PHP string } }](t, status).Target.PHP}

	for _, input := range []struct {
		name     string
		flags    []string
		observed bool
	}{
		{"logs and document roots", slices.Concat(files, h.logs, h.docroots), false},
		{"traces", slices.Concat(files, h.traces), false},
		{"saved status", append(files, "--trace", saved), true},
		{"pasted status", []string{"--from", pasted}, true},
		{"server", serverFlags(server), true},
		{"server and logs", slices.Concat(serverFlags(server), h.logs, h.docroots), true},
	} {
		tuning := decode[struct {
			Healthy     bool
			Verdict     string
			Recommended struct{ Settings map[string]string }
		}](t, apctune(t, append([]string{"tune"}, input.flags...)...))
		number := func(name string) int {
			n, _ := strconv.Atoi(tuning.Recommended.Settings["opcache."+name]) // a 0 fails below
			return n
		}
		s := sizes{number("memory_consumption"), number("interned_strings_buffer"), number("max_accelerated_files")}
		t.Logf("from %d MB, %s: %v. %s", start.memory, input.name, s, tuning.Verdict)
		if !s.holds(start) || real.Full && (tuning.Healthy || input.observed && s.memory < 2*start.memory) {
			t.Errorf("%s: that is wrong for %+v", input.name, real)
		}
		advised = append(advised, s)
	}
	return advised
}

// follow runs the advised sizes through the logs' traffic, a login with admin pages, and a deploy in place.
func (h host) follow(t *testing.T, s sizes) {
	server := h.serve(t, s)
	defer server.Stop()
	h.checkForecast(t, s, read(t, server))
	for round := range 2 {
		for _, site := range h.sites {
			if round > 0 {
				visit(t, server, site, site.URLs, "")
			}
			visit(t, server, site, site.AdminURLs, site.Cookie)
		}
		real := read(t, server)
		t.Logf("at %v after %d deploys: %d MB used, %d MB wasted, %d restarts", s, round, real.UsedBytes>>20, real.WastedBytes>>20, real.CacheFull)
		if real.Full || real.InternedUsedBytes*100 > real.InternedBytes*99 || round == 0 && real.CacheFull > 0 {
			t.Errorf("the advice ran out: %+v", real)
		}
		if round > 0 && real.WastedBytes+real.CacheFull == 0 {
			t.Error("the deploy changed no script")
		}
		h.sites[0].Deploy(t)
	}
}

func (h host) checkForecast(t *testing.T, s sizes, real opcache) {
	forecast := decode[struct{ Candidates []opcache }](t,
		apctune(t, slices.Concat([]string{"simulate", "--ini", writeFile(t, "php.ini", h.iniWith(s))}, h.traces)...)).Candidates[0]
	off := 100 * float64(forecast.UsedBytes-real.UsedBytes) / float64(real.UsedBytes)
	t.Logf("at %v: %d bytes used, and the forecast from traces is %+.1f%% off", s, real.UsedBytes, off)
	if math.Abs(off) > 5 {
		t.Error("the forecast is more than 5% off")
	}
}
