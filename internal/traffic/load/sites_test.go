package load

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/generate"
	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/simulate/workload"
)

// inFolder writes files into a new folder, and makes that the working directory.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		must(0, os.MkdirAll(filepath.Dir(name), 0o700))
		must(0, os.WriteFile(name, []byte(content), 0o600))
	}
}

// siteTrace has a script for each URL under root, a library that all of them load, and one request for each.
func siteTrace(root, library string, urls ...string) string {
	w := appOf(urls...)
	w.Files = []workload.File{{Path: library, CachedBytes: 1000, InternedBytes: 800, Content: "library"}}
	for i, route := range w.Routes {
		w.Files = append(w.Files, workload.File{Path: root + route.URL, CachedBytes: 100, Content: route.URL})
		w.Routes[i].Files = []uint32{uint32(i + 1), 0}
		w.Events = append(w.Events, workload.Event{Time: 100, ID: uint32(i)})
	}
	return traceText(w)
}

func requestsBySite(w *workload.Workload) map[string]int {
	requests := map[string]int{}
	for _, site := range Summarize(w).Sites {
		requests[site.Name] = site.Requests
	}
	return requests
}

func says(sentences []string, text string) bool {
	return strings.Contains(strings.Join(sentences, "\n"), text)
}

func TestLogsFindTheirSites(t *testing.T) {
	inFolder(t, map[string]string{
		"shop/public/index.php": "<?php echo 1;", "shop/public/cart.php": "<?php echo 2;",
		"blog/index.php": "<?php echo 3;", "blog/admin/post.php": "<?php echo 4;",
		"one.log": logOf("/"), "one.log.1": logOf("/", "/"), "four.log": logOf("/", "/", "/", "/"),
		"named/blog-access.log": logOf("/"), "named/shop.access.log": logOf("/", "/"), "named/error.log": "oops\n",
		"hosts.log":   logOf("www.blog.example/", "shop.example/", "shop.example/"),
		"scripts.log": logOf("/cart.php", "/admin/post.php", "/cart.php"),
		"aliases.log": logOf("a.example/", "a.example/cart.php", "b.example/", "b.example/admin/post.php", "b.example/x"),
	})
	for _, c := range []struct {
		logs       string
		shop, blog int
		note       string
	}{
		{"one.log four.log", 1, 4, ""},
		{"four.log one.log", 4, 1, ""},
		{"four.log one.log*", 4, 3, ""},
		{"one.log one.log.1 four.log", 3, 4, ""},
		{"named", 2, 1, "not access logs, and were left out: named/error.log"},
		{"hosts.log", 2, 1, ""},
		{"scripts.log", 2, 1, ""},
		{"aliases.log", 2, 3, ""},
		{"four.log", 2, 2, "give one --log for each site"},
		{"one.log", 1, 1, "so that each site gets each kind of URL"},
	} {
		w := must(Workload(t.Context(), Inputs{Docroots: []string{"shop/public", "blog"}, Logs: strings.Fields(c.logs)}))
		if got := requestsBySite(w); !maps.Equal(got, map[string]int{"shop": c.shop, "blog": c.blog}) {
			t.Errorf("%s: got %v, want %d and %d", c.logs, got, c.shop, c.blog)
		}
		if !says(w.Notes, c.note) || c.note == "" && says(w.Notes, "does not show which site") {
			t.Errorf("%s: the notes are %q", c.logs, w.Notes)
		}
		if len(w.High.Routes) != len(w.Routes) || !slices.Equal(w.Low.Events, w.Events) {
			t.Errorf("%s: the estimate's bounds have other routes or events", c.logs)
		}
	}
}

func TestTracesShareWhatPHPWouldShare(t *testing.T) {
	inFolder(t, map[string]string{
		"a.jsonl":       siteTrace("/a", "/a/lib.php", "/index.php"),
		"copy.jsonl":    siteTrace("/b", "/b/lib.php", "/index.php"),
		"sharing.jsonl": siteTrace("/c", "/a/lib.php", "/index.php"),
		"same.jsonl":    siteTrace("/a", "/a/lib.php", "/index.php"),
	})
	for second, want := range map[string]Code{
		"copy.jsonl":    {Scripts: 4, CachedBytes: 2200, InternedBytes: 848},
		"sharing.jsonl": {Scripts: 3, CachedBytes: 1200, InternedBytes: 800},
		"same.jsonl":    {Scripts: 4, CachedBytes: 2200, InternedBytes: 848},
	} {
		w := must(Workload(t.Context(), Inputs{Traces: []string{"a.jsonl", second}}))
		if got := Summarize(w).Code; got != want {
			t.Errorf("%s: got %+v, want %+v", second, got, want)
		}
		if says(w.Notes, "the same paths") != (second == "same.jsonl") || says(w.Notes, "counted once") != (second == "sharing.jsonl") {
			t.Errorf("%s: the notes are %q", second, w.Notes)
		}
		stored := must(Workload(t.Context(), Inputs{Demo: []byte(traceText(w))}))
		if !slices.Equal(Summarize(stored).Sites, Summarize(w).Sites) {
			t.Errorf("%s: the sites change when they are stored", second)
		}
	}
}

func TestScriptAndUserCacheTracesAreReplayedTogether(t *testing.T) {
	user := traceText(generate.UserCache(10))
	inFolder(t, map[string]string{"a.jsonl": siteTrace("/a", "/lib.php", "/"), "u.jsonl": user, "v.jsonl": user, "log": logOf("/", "/")})
	w := must(Workload(t.Context(), Inputs{Traces: []string{"u.jsonl", "a.jsonl", "v.jsonl"}, Logs: []string{"log"}}))
	got, keys := Summarize(w), len(generate.UserCache(10).Keys)
	if got.Engine != workload.OPcache || got.PHPRequests != 2 || got.UserOps != 20 || got.UserKeys != 2*keys {
		t.Errorf("got %+v", got)
	}
	if start := w.Events[slices.IndexFunc(w.Events, func(e workload.Event) bool { return e.Kind == workload.Get })].Time; start != 100 {
		t.Errorf("the user cache's events start at %d, and the log at 100", start)
	}
}

func TestTracesOfDifferentEnginesAreRefused(t *testing.T) {
	trace := siteTrace("/a", "/lib.php", "/")
	inFolder(t, map[string]string{"new": trace, "old": strings.Replace(trace, `"opcache"`, `"apc"`, 1)})
	if _, err := Workload(t.Context(), Inputs{Traces: []string{"new", "old"}}); err == nil || !strings.Contains(err.Error(), "cannot share a cache") {
		t.Errorf("got %v", err)
	}
}

func TestGivenSitesGoOnPastWhatCannotBeRead(t *testing.T) {
	inFolder(t, map[string]string{
		"a/index.php": "<?php echo 1;", "b/index.php": "<?php echo 2;", "c/index.php": "<?php echo 3;", "static/index.html": "",
		"all.log": logOf("x.one.example/", "two.example/", "two.example/"), "empty.log": "",
	})
	w := must(Workload(t.Context(), Inputs{Sites: []Site{
		{Name: "first", Docroot: "a", Hosts: []string{"*.one.example"}, Logs: []string{"all.log"}},
		{Name: "second", Docroot: "b", Hosts: []string{"www.two.example"}, Logs: []string{"all.log", "missing.log"}},
		{Name: "quiet", Docroot: "c", Logs: []string{"empty.log"}},
		{Name: "static", Docroot: "static", Logs: []string{"all.log"}},
	}}))
	if got := requestsBySite(w); !maps.Equal(got, map[string]int{"first": 1, "second": 2, "quiet": 1}) {
		t.Errorf("got %v", got)
	}
	for _, want := range []string{"Not counted: static", "Not counted: missing.log", "No log has a PHP request for quiet"} {
		if !says(w.LowerBounds, want) {
			t.Errorf("%q lacks %q", w.LowerBounds, want)
		}
	}
}

func TestAShortLogIsALowerBound(t *testing.T) {
	for log, short := range map[string]bool{
		logOf("/", "/", "/"):                         true,
		logOf(slices.Repeat([]string{"/"}, 3000)...): true, // 50 minutes
		string(generate.AccessLog(900)):              true, // a whole day
		string(generate.AccessLog(2000)):             false,
	} {
		w := must(Workload(t.Context(), Inputs{Demo: []byte(traceText(appOf("/"))), Logs: []string{save(t, log)}}))
		if says(w.LowerBounds, "The log is short") != short {
			t.Errorf("%d lines: the lower bounds are %q", strings.Count(log, "\n"), w.LowerBounds)
		}
	}
}

func TestCountRequests(t *testing.T) {
	got := must(CountRequests(t.Context(), save(t, logOf("A.example/", "a.example/x.php", "a.example/x.css", "/y"))))
	want := Count{Entries: 4, PHPRequests: 3, ByHost: map[string]int{"a.example": 2, "": 1}, First: 100, Last: 103}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v", got)
	}
}

func TestEndlessURLsAreFolded(t *testing.T) {
	for name, url := range map[string]string{"values": "/find.php?q=%d", "names": "/find.php?%d", "paths": "/%d/", "hosts": "h%d.example/"} {
		urls := make([]string, 2000)
		for i := range urls {
			urls[i] = fmt.Sprintf(url, i)
		}
		in := Inputs{Logs: []string{save(t, logOf(urls...))}, KeepVisits: true}
		l := &loader{Inputs: in, logs: must(findLogs(in)), meter: &meter{}, foldAfter: 100}
		must(0, l.openSites(t.Context()))
		must(0, l.readLogs(t.Context()))
		log := l.describeLogs()
		if len(log.Visits) != len(urls) || len(l.logs[0].Keys) > 301 || !says(l.notes, "an earlier URL of the same form") {
			t.Errorf("%s: %d visits, %d keys, notes %q", name, len(log.Visits), len(l.logs[0].Keys), l.notes)
		}
		if says(log.URLs, "*") {
			t.Errorf("%s: a URL is not one of the log's", name)
		}
	}
}

func TestRecordedCodeThatTheLogMissesIsALowerBound(t *testing.T) {
	trace := []byte(siteTrace("/a", "/lib.php", "/a.php", "/b.php", "/c.php"))
	for log, misses := range map[string]bool{logOf("/a.php"): true, logOf("/a.php", "/b.php", "/c.php"): false} {
		w := must(Workload(t.Context(), Inputs{Demo: trace, Logs: []string{save(t, log)}}))
		if says(w.LowerBounds, "200 B of compiled code that no request") != misses {
			t.Errorf("%q: the lower bounds are %q", log, w.LowerBounds)
		}
	}
}

func TestASiteThatASharedLogDoesNotFitStillCounts(t *testing.T) {
	inFolder(t, map[string]string{
		"shop/index.php": "<?php echo 1;", "blog/index.php": "<?php echo 2;",
		"all.log": logOf("shop.example/", "blog.example/other.php"), "other.log": logOf("/other.php"),
	})
	docroots := []string{"shop", "blog"}
	w := must(Workload(t.Context(), Inputs{Docroots: docroots, Logs: []string{"all.log"}}))
	if requestsBySite(w)["blog"] == 0 || !says(w.LowerBounds, "No log has a PHP request for blog") {
		t.Errorf("got %v and %q", requestsBySite(w), w.LowerBounds)
	}
	if _, err := Workload(t.Context(), Inputs{Docroots: docroots, Logs: []string{"all.log", "other.log"}}); !errors.Is(err, estimate.ErrMisfit) {
		t.Errorf("a log that was paired with the wrong site gave %v", err)
	}
}
