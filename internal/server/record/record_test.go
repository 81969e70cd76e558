package record

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/simulate/workload"
)

// application has a class with a parent, a repeated include, a relative include, and a page that must never be fetched.
func application(t testing.TB) string {
	return fpmtest.Docroot(t, map[string]string{
		"index.php": `<?php require __DIR__ . '/lib/base.php'; require __DIR__ . '/lib/child.php';
			include __DIR__ . '/row.php'; include __DIR__ . '/row.php'; include './relative.php';
			if (isset($_GET['rare'])) { require __DIR__ . '/rare.php'; } echo 'page';`,
		"lib/base.php":  `<?php class Base { function inherited() { return 'a string that nothing else has'; } }`,
		"lib/child.php": `<?php class Child extends Base { function own() {} }`,
		"row.php":       `<?php`,
		"relative.php":  `<?php `,
		"rare.php":      `<?php function rare() {}`,
		"delete.php":    `<?php touch(__DIR__ . '/deleted');`,
		"broken.php":    `<?php throw new Exception('no database');`,
		"slow.php":      `<?php touch(__DIR__ . '/started'); sleep(60);`,
		"crash.php":     `<?php posix_kill(getmypid(), 9);`,
		"style.css":     ``,
	})
}

func engine(t testing.TB) Engine { return Engine{Program: realphp.Path(t, realphp.FPM)} }

// logOf takes requests such as "GET /about 200".
func logOf(requests ...string) (log workload.Log) {
	for i, request := range requests {
		var method, url string
		var status uint16
		_, _ = fmt.Sscan(request, &method, &url, &status) // the status is optional
		if !slices.Contains(log.URLs, url) {
			log.URLs = append(log.URLs, url)
		}
		log.Visits = append(log.Visits, workload.Visit{Time: uint32(1000 + i), URL: uint32(slices.Index(log.URLs, url)), Status: status, Reads: method == "GET"})
	}
	return log
}

func names(work *workload.Workload, ids []uint32) string {
	var list []string
	for _, id := range ids {
		list = append(list, filepath.Base(work.Files[id].Path))
	}
	return strings.Join(list, " ")
}

func fileNamed(t *testing.T, work *workload.Workload, name string) workload.File {
	t.Helper()
	at := slices.IndexFunc(work.Files, func(f workload.File) bool { return filepath.Base(f.Path) == name })
	if at < 0 {
		t.Fatalf("%s is not in the trace", name)
	}
	return work.Files[at]
}

func TestSampleMeasuresEveryField(t *testing.T) {
	t.Parallel()
	docroot := application(t)
	requests := []string{"POST /delete.php", "GET /style.css", "GET /gone.php", "GET /?rare", "POST /post/7"}
	for n := range 100 {
		requests = append(requests, fmt.Sprintf("GET /post/%d", n))
	}
	recording, err := Sample{Engine: engine(t), Docroot: docroot, Log: logOf(requests...), MaxURLs: 100}.Record(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	work := recording.Workload
	if got := names(work, work.Routes[0].Files); got != "index.php base.php child.php row.php row.php relative.php" {
		t.Errorf("the first route is %s", got)
	}
	if len(work.Files) != 6 || len(work.Routes) > 10 || len(work.Events) != 102 {
		t.Errorf("%d files, %d routes, %d requests", len(work.Files), len(work.Routes), len(work.Events))
	}
	base, child, relative := fileNamed(t, work, "base.php"), fileNamed(t, work, "child.php"), fileNamed(t, work, "relative.php")
	if base.LinkBytes != 0 || child.LinkBytes < 500 || names(work, child.Parents) != "base.php" {
		t.Errorf("links: %+v, %+v", base, child)
	}
	if base.InternedBytes < 100 || base.UninternedBytes <= base.CachedBytes || base.Content == child.Content || work.Header.InternedBase < 100_000 {
		t.Errorf("strings: %+v, %+v", base, work.Header)
	}
	if relative.ExtraKeys != 1 || !relative.Relative || base.ExtraKeys != 0 || base.Relative {
		t.Errorf("keys: %+v, %+v", relative, base)
	}
	if _, err := os.Stat(filepath.Join(docroot, "deleted")); err == nil {
		t.Error("a URL that was only ever posted to was fetched")
	}
	if base.JITBytes < 100 || work.Header.KeyBytes != 40 && work.Header.KeyBytes != 48 {
		t.Errorf("JIT and keys: %+v, %+v", base, work.Header)
	}
	if recording.Reach.Unreached != 3 { // two POST requests, and gone.php
		t.Errorf("%+v", recording.Reach)
	}
}

func TestAPageThatKillsItsWorkerIsOnlyNoted(t *testing.T) {
	t.Parallel()
	work, err := Sample{Engine: engine(t), Docroot: application(t), URLs: []string{"/crash.php", "/row.php"}}.Record(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if names(work.Workload, work.Routes[1].Files) != "row.php" || work.Reach.Unreached != 1 || work.Reach.Gaps[0].Cause != Failed {
		t.Errorf("%+v", work)
	}
}

func TestSampleRefusals(t *testing.T) {
	t.Parallel()
	docroot := application(t)
	for want, sample := range map[string]Sample{
		"is not a folder":           {Docroot: filepath.Join(docroot, "index.php"), URLs: []string{"/"}},
		"reaches no PHP script":     {Docroot: filepath.Join(docroot, "lib"), URLs: []string{"/../index.php"}},
		"no GET or HEAD request":    {Docroot: docroot, Log: logOf("POST /delete.php")},
		"Exception: no database":    {Docroot: docroot, URLs: []string{"/broken.php"}, Engine: engine(t)},
		"cannot start /no/such-fpm": {Docroot: docroot, URLs: []string{"/"}, Engine: Engine{Program: "/no/such-fpm"}},
	} {
		if _, err := sample.Record(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancellingLeavesNothing(t *testing.T) {
	docroot, temp := application(t), t.TempDir()
	t.Setenv("TMPDIR", temp)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		for _, err := os.Stat(docroot + "/started"); err != nil && ctx.Err() == nil; _, err = os.Stat(docroot + "/started") {
			time.Sleep(5 * time.Millisecond)
		}
		cancel()
	}()
	_, err := Sample{Engine: engine(t), Docroot: docroot, URLs: []string{"/slow.php"}}.Record(ctx)
	if left, _ := os.ReadDir(temp); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}

func TestPages(t *testing.T) {
	site, err := newSite(fpmtest.Docroot(t, map[string]string{"index.php": "", "admin/index.php": "", "a b.php": "", "logo.png": ""}), "https://example.org")
	if err != nil {
		t.Fatal(err)
	}
	for url, want := range map[string]string{
		"/": "/index.php", "about": "/index.php", "/admin/?x=1": "/admin/index.php", "/admin/users/7": "/index.php",
		"/a%20b.php/more?q": "/a b.php /more", "/logo.png": "", "/gone.php": "", "/%zz": "", "/../../index.php": "/index.php",
	} {
		page, found := site.page(url)
		if got := strings.TrimSpace(page.Script + " " + page.PathInfo); found != (want != "") || found && got != want {
			t.Errorf("%s: got %q, %v", url, got, found)
		}
		if page.Host != "example.org" || !page.HTTPS {
			t.Errorf("%s: got %+v", url, page)
		}
	}
	if page, _ := site.page("http://other.example:8080/x?y"); page.Host != "other.example:8080" || page.HTTPS || page.URI != "/x?y" {
		t.Errorf("got %+v", page)
	}
}

func TestKindsTellActionsFromContent(t *testing.T) {
	site, err := newSite(fpmtest.Docroot(t, map[string]string{"index.php": ""}), "")
	if err != nil {
		t.Fatal(err)
	}
	var requests []string
	for n := range 30 {
		for _, form := range []string{"/?title=Page_%d", "/?title=Special:Tool%d", "/?title=Page_%d&action=edit", "/?title=Page_%d&action=history", "/item/%d"} {
			requests = append(requests, "GET "+fmt.Sprintf(form, n))
		}
	}
	traffic, err := site.sortIntoKinds(t.Context(), logOf(requests...), func(string) bool { return false })
	if err != nil || len(traffic.kinds) != 5 {
		t.Errorf("%+v, %v", traffic, err)
	}
}

func TestEndlessParameterNamesMakeALimitedNumberOfKinds(t *testing.T) {
	site, err := newSite(fpmtest.Docroot(t, map[string]string{"index.php": ""}), "")
	if err != nil {
		t.Fatal(err)
	}
	var log workload.Log
	for n := range uint32(3 * maxKinds) {
		log.URLs = append(log.URLs, fmt.Sprintf("/dir%d/page?a%d&b%d", n, n%300, n/300))
		log.Visits = append(log.Visits, workload.Visit{URL: n, Reads: true})
	}
	traffic, err := site.sortIntoKinds(t.Context(), log, func(string) bool { return false })
	if err != nil || len(traffic.kinds) != maxKinds+1 || len(site.root.children) != 1 {
		t.Errorf("%d kinds, %d names remembered, %v", len(traffic.kinds), len(site.root.children), err)
	}
}
