package load

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/simulate/workload"
)

// appOf has a route, named after its URL, for each URL. A URL may have a host in front and #name behind.
func appOf(urls ...string) *workload.Workload {
	w := &workload.Workload{Header: workload.Header{Engine: workload.OPcache}, Sizes: workload.Measured}
	for _, name := range urls {
		url, _, _ := strings.Cut(name, "#")
		slash := strings.IndexByte(url, '/')
		w.Routes = append(w.Routes, workload.Route{Name: name, Host: url[:slash], URL: url[slash:]})
	}
	return w
}

// replay names each event by its route, or "other".
func replay(t *testing.T, app *workload.Workload, urls ...string) (names []string) {
	t.Helper()
	w := must(Describe(t.Context(), Inputs{Demo: []byte(traceText(app)), Logs: []string{save(t, logOf(urls...))}}))
	for _, event := range w.Events {
		if event.Kind == workload.Request {
			names = append(names, w.Routes[event.ID].Name)
		} else {
			names = append(names, "other")
		}
	}
	return names
}

func TestNearestRoute(t *testing.T) {
	app := appOf("/admin/index.php", "/login.php?next=a", "/index.php?s=x", "/index.php?p=1&feed=rss", "/index.php?p=1", "/index.php?p=2",
		"/index.php", "/wiki/Main", "/robots.txt", "/api.php", "/api.php/users/1", "shop.example/login.php?next=a", "blog.example/only.php")
	for url, want := range map[string]string{
		"/index.php?p=2":                "/index.php?p=2",
		"/index.php?p=2&utm=9":          "/index.php?p=2",
		"/index.php?p=7":                "/index.php?p=1",
		"/index.php?feed=atom&p=7":      "/index.php?p=1&feed=rss",
		"/?s=y":                         "/index.php?s=x",
		"/":                             "/index.php",
		"/admin/":                       "/admin/index.php",
		"/login.php":                    "/login.php?next=a",
		"/api.php/users/2":              "/api.php/users/1",
		"/api.php/a.js":                 "/api.php/users/1",
		"/login.php/more":               "/login.php?next=a",
		"/wiki/Other":                   "/wiki/Main",
		"/about/us":                     "/index.php",
		"/unknown.php":                  "/index.php",
		"/robots.txt":                   "/robots.txt",
		"/other.txt":                    "",
		"SHOP.example/login.php?next=a": "shop.example/login.php?next=a",
		"blog.example/login.php?next=a": "/login.php?next=a",
		"/only.php":                     "blog.example/only.php",
		"shop.example/only.php":         "/index.php",
	} {
		if got := strings.Join(replay(t, app, url), ""); got != want {
			t.Errorf("%s took %q, want %q", url, got, want)
		}
	}
}

func TestRoutesOfOneURLTakeTurns(t *testing.T) {
	if got := replay(t, appOf("/#a", "/#b"), "/", "/", "/"); !slices.Equal(got, []string{"/#a", "/#b", "/#a"}) {
		t.Errorf("got %v", got)
	}
}

func TestTraceEventsComeFirstInASecond(t *testing.T) {
	app := appOf("/")
	app.Events = []workload.Event{{Time: 50}, {Time: 101, Kind: workload.Reset}, {Time: 500, Kind: workload.Reset}}
	if got := replay(t, app, "/", "/"); !slices.Equal(got, []string{"/", "other", "/", "other"}) {
		t.Errorf("got %v", got)
	}
}

func TestRecordedLogsGiveTheRecordedRequests(t *testing.T) {
	logs := must(filepath.Glob("../../../fixtures/recordings/*/*/access.log.gz"))
	if len(logs) == 0 {
		t.Fatal("no recordings")
	}
	for _, log := range logs {
		in := Inputs{Traces: []string{filepath.Join(filepath.Dir(log), "trace.jsonl.gz")}}
		want := must(Workload(t.Context(), in))
		in.Logs = []string{log}
		got := must(Workload(t.Context(), in))
		isOther := func(e workload.Event) bool { return e.Kind != workload.Request }
		if !slices.Equal(slices.DeleteFunc(got.Events, isOther), slices.DeleteFunc(want.Events, isOther)) {
			t.Errorf("%s gives other requests than the trace beside it", log)
		}
	}
}

func TestLeftOutPartsMatchAnyValue(t *testing.T) {
	app := appOf("/", "/user/*/edit", "/user/*", "/user/admin/new", "/reset/*/*", "/index.php/page/*",
		"/do.php?action=edit&id=*", "/do.php?action=view&id=*", "/do.php?id=7&action=*", "/login.php")
	for url, want := range map[string]string{
		"/user/ann@example.org/edit": "/user/*/edit",
		"/user/admin/edit":           "/user/*/edit",
		"/user/admin/new":            "/user/admin/new",
		"/user/7":                    "/user/*",
		"/reset/ann/f00d":            "/reset/*/*",
		"/index.php/page/3":          "/index.php/page/*",
		"/do.php?action=view&id=9":   "/do.php?action=view&id=*",
		"/do.php?id=9&action=edit":   "/do.php?action=edit&id=*",
		"/do.php?action=drop&id=7":   "/do.php?id=7&action=*",
	} {
		w := must(Describe(t.Context(), Inputs{Demo: []byte(traceText(app)), Logs: []string{save(t, logOf(url))}}))
		if got := w.Routes[w.Events[0].ID].Name; got != want || len(w.Notes) > 0 {
			t.Errorf("%s took %q with the notes %q, want %q", url, got, w.Notes, want)
		}
	}
}
