package record

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/simulate/workload"
)

var redactions = map[string]string{
	"/":                                     "/",
	"/2024/05/hello-world/":                 "/2024/05/hello-world/",
	"/wiki/Special:RecentChanges":           "/wiki/Special:RecentChanges",
	"/wp-json/wp/v2/posts?_fields[]=id&all": "/wp-json/wp/v2/posts?_fields[]=*&all",
	"/index.php?title=Secret_plan&action=edit":                 "/index.php?title=*&action=edit",
	"/index.php?title=Special%3ASearch&search=divorce":         "/index.php?title=Special%3ASearch&search=*",
	"/index.php?title=Special:ConfirmEmail/9f8c7a6b5d":         "/index.php?title=*",
	"/?rest_route=%2Fwp%2Fv2%2Fposts&feed=rss2&pageId=7":       "/?rest_route=%2Fwp%2Fv2%2Fposts&feed=rss2&pageId=*",
	"/reset.php?key=hunter&email=ann@example.org":              "/reset.php?key=*&email=*",
	"/?action=Zk3Jq9Lx&page=ann%40example.org&type=123456":     "/?action=*&page=*&type=*",
	"/?ann@example.org&4f9a2c7e1b=1":                           "/?*&*",
	"/password/reset/hunter":                                   "/password/reset/*",
	"/u/ann@example.org/ann%40example.org":                     "/u/*/*",
	"/ban/192.0.2.7/2001:db8::1/555-0100/491701234567":         "/ban/*/*/*/*",
	"/d/3f2504e0-4f89-11d3-9a0c-0305e82c3301/deadbeefcafe":     "/d/*/*",
	"/s/XkQpLmZrTvWb/qzkxwvbnmr/SECRETTOKEN/eyJhbGci.eyJzdWIi": "/s/*/*/*/*",
	"/cart;jsessionid=A1/correcthorsebatterystaple":            "/*/*",
	"/x9f3k2a1.php/x9f3k2a1":                                   "/x9f3k2a1.php/*",
	"http://ann:hunter@example.org/":                           "http://*/",
	"/" + strings.Repeat("ab/", 700):                           "/" + strings.Repeat("ab/", 666) + "*",
}

const scriptOfRedactions = "/x9f3k2a1.php"

func TestOnlyWhatChoosesARouteIsKept(t *testing.T) {
	for url, want := range redactions {
		if got := redact(url, scriptOfRedactions); got != want || redact(got, scriptOfRedactions) != got {
			t.Errorf("%s became %s, want %s", url, got, want)
		}
	}
}

func TestTheRecorderRedactsAsGoDoes(t *testing.T) {
	t.Parallel()
	pieces := strings.Fields("/ / / ? & = - _ . : [ ] %3a %2F % @ é 1 22 12345 a e b st X Id Page edit abcdef action title Special token RSS")
	random := rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 12)
	var urls []string
	for seed := range 5000 {
		urls = append(urls, []string{"/", "/?action=", "/?"}[seed%3]+strings.Join(random.Example(seed), ""))
	}
	for url := range redactions {
		urls = append(urls, url)
	}
	list, _ := json.Marshal(urls)
	_, server := recording(t, Setup{OneIn: 1})
	got := strings.Split(fpmtest.Run(t, server, `<?php foreach (json_decode(`+phpString(string(list))+`) as $url) {
		echo Apctune\Url::redact($url, `+phpString(scriptOfRedactions)+`), "\n"; }`), "\n")
	if len(got) != len(urls)+1 {
		t.Fatalf("%.500q", got)
	}
	for i, url := range urls {
		if want := redact(url, scriptOfRedactions); got[i] != want {
			t.Errorf("%s: PHP gives %s, and Go %s", url, got[i], want)
		}
	}
}

func traceText(t *testing.T, work *workload.Workload) string {
	t.Helper()
	var text strings.Builder
	if err := workload.WriteTrace(&text, work); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestWorkersWritePrivateFilesWithoutSecrets(t *testing.T) {
	t.Parallel()
	dir, server := recording(t, Setup{OneIn: 1})
	docroot := fpmtest.Docroot(t, map[string]string{"reset.php": `<?php umask(0); require $_SERVER['WRAPPER']; Apctune\apcu_store($_GET['key'], $_GET);`})
	fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/reset.php", URI: "/reset.php/hunter@example.org?action=rp&key=hunter"})
	paths, _ := filepath.Glob(filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), dataFolder, "*"))
	if len(paths) != 4 {
		t.Fatalf("want two logs, a route and its counter, got %v", paths)
	}
	for _, path := range paths {
		info, _ := os.Stat(path)
		content, err := os.ReadFile(path)
		if err != nil || info.Mode().Perm() != 0o600 || strings.Contains(string(content), "hunter") {
			t.Errorf("%s has mode %v, and holds %s; %v", path, info.Mode(), content, err)
		}
	}
	work, err := Merge(t.Context(), dir, Engine{Program: "/no/such-fpm"})
	if err != nil || work.Routes[0].URL != "/reset.php/*?action=rp&key=*" {
		t.Errorf("%+v, %v", work, err)
	}
}

func TestMergeRedactsWhatAnOlderRecorderWrote(t *testing.T) {
	dir := fpmtest.Docroot(t, map[string]string{
		"data/requests-1.jsonl": `{"t":1700000000.5,"route":"a"}` + "\n",
		"data/route-a.json":     `{"php":"8.2.37","url":"/reset.php?key=hunter","files":[{"path":"/srv/reset.php","cached_bytes":900}],"opcache":{}}`,
	})
	work, err := Merge(t.Context(), dir, Engine{})
	if err != nil || !slices.ContainsFunc(work.Routes, func(r workload.Route) bool { return r.URL == "/reset.php?key=*" }) {
		t.Errorf("%+v, %v", work, err)
	}
}
