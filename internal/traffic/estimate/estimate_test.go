package estimate

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

func unpackShop(t *testing.T) string {
	t.Helper()
	archive, err := os.ReadFile("testdata/shop.txtar")
	if err != nil {
		t.Fatal(err)
	}
	return sourcetree.Unpack(t, string(archive))
}

// estimate takes entries of the form "STATUS URL".
func estimate(t *testing.T, docroot string, target directives.Target, entries ...string) *workload.Workload {
	t.Helper()
	w, err := tryEstimate(t, docroot, target, entries...)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func tryEstimate(t *testing.T, docroot string, target directives.Target, entries ...string) (*workload.Workload, error) {
	t.Helper()
	app, err := Open(t.Context(), docroot, target)
	if err != nil {
		return nil, err
	}
	var kinds []Kind
	for _, text := range entries {
		var entry accesslog.Entry
		var url string
		if _, err := fmt.Sscan(text, &entry.Status, &url); err != nil {
			t.Fatal(err)
		}
		path, query, _ := strings.Cut(url, "?")
		entry.Path, entry.Query = []byte(path), []byte(query)
		if reduced := app.Reduce(nil, &entry); len(reduced) > 0 {
			kinds = append(kinds, Kind{URL: string(reduced), Requests: 1})
		}
	}
	w, _, err := app.Workload(t.Context(), kinds)
	return w, err
}

// loaded gives the files of all routes by path below root, and their size.
func loaded(w *workload.Workload, root string) (files map[string]workload.File, bytes int64) {
	files = map[string]workload.File{}
	for _, route := range w.Routes {
		for _, id := range route.Files {
			files[strings.TrimPrefix(w.Files[id].Path, root+"/")] = w.Files[id]
		}
	}
	for _, file := range files {
		bytes += file.CachedBytes + file.LinkBytes
	}
	return files, bytes
}

func TestSourceFollowsTheCode(t *testing.T) {
	root := unpackShop(t)
	w := estimate(t, filepath.Join(root, "public"), directives.Target{}, "200 /shop/cart/17", "404 /wp-login.php", "200 /a.css")
	if len(w.Routes) != 1 || w.Routes[0].URL != "/*/cart/*" || w.Files[w.Routes[0].Files[0]].Path != root+"/public/index.php" {
		t.Fatalf("routes: %+v", w.Routes)
	}
	files, bytes := loaded(w, root)
	for _, path := range []string{
		"boot.php", "conf/a.php", "conf/b.php", "src/Kernel.php", "src/Base.php", "src/Router.php",
		"src/Controller/CartController.php", "vendor/acme/log/helpers.php", "vendor/acme/log/Logger.php", "shared/mail.php",
	} {
		if _, ok := files[path]; !ok {
			t.Errorf("%s does not load", path)
		}
	}
	all, most := loaded(w.High, root)
	for _, path := range []string{"src/Controller/AdminController.php", "src/Report.php", "public/cron.php"} {
		if _, ok := files[path]; ok || all[path].Path == "" {
			t.Errorf("%s should load in the high bound only", path)
		}
	}
	if _, least := loaded(w.Low, root); least <= 0 || least >= bytes || bytes >= most {
		t.Errorf("the range %d to %d does not hold %d", least, most, bytes)
	}
	if kernel := files["src/Kernel.php"]; kernel.LinkBytes == 0 || len(kernel.Parents) != 1 || w.Files[kernel.Parents[0]].Path != root+"/src/Base.php" {
		t.Errorf("Kernel is not linked to Base: %+v", kernel)
	}
	if files["vendor/acme/log/Logger.php"].ExtraKeys != 1 || files["boot.php"].ExtraKeys != 0 {
		t.Error("only the classes that Composer reaches through .. have a second key")
	}
}

func TestEntryScripts(t *testing.T) {
	root := unpackShop(t)
	for url, want := range map[string]string{
		"/cron.php?x=1": "cron.php", "/prefix/cron.php/more": "cron.php", "/admin/": "admin/index.php", "/admin": "admin/index.php",
		"/": "index.php", "/any/page": "index.php", "/../../boot.php": "index.php",
	} {
		w := estimate(t, filepath.Join(root, "public"), directives.Target{}, "200 "+url)
		if got := w.Files[w.Routes[0].Files[0]].Path; got != root+"/public/"+want {
			t.Errorf("%s runs %s, want %s", url, got, want)
		}
	}
}

func TestLinksAndLoops(t *testing.T) {
	root := sourcetree.Unpack(t, `
-- my sité/index.php --
<?php require __DIR__ . '/lib/db.php';
-- my sité/lib --
-> ../packages/db
-- my sité/loop --
-> ..
-- my sité/self --
-> self
-- packages/db/db.php --
<?php
-- packages/db/again --
-> ../db
-- other/index.php --
<?php
`)
	w := estimate(t, filepath.Join(root, "my sité"), directives.Target{}, "200 /")
	if files, _ := loaded(w, root); len(w.Files) != 2 || files["packages/db/db.php"].Path == "" {
		t.Errorf("files: %+v", w.Files)
	}
}

func TestComputedIncludes(t *testing.T) {
	root := sourcetree.Unpack(t, `
-- srv/app/index.php --
<?php
require 'Lib/Core/start.php';
$folder = substr(__FILE__, 0, -10) . '/modules';
foreach (scandir($folder) as $name) { include $folder . '/' . $name; }
include $somewhere;
helper();
new Lib\Page();
-- srv/app/modules/a.inc --
<?php
-- srv/app/modules/b.inc --
<?php
-- srv/app/lib/helpers.php --
<?php function helper() {}
-- srv/app/model/shop/cart.php --
<?php class Cart {}
-- srv/app/cache/0123456789abcdef0123456789abcdef.php --
<?php
-- usr/share/php/Lib/Core/start.php --
<?php
-- usr/share/php/Lib/Page.php --
<?php namespace Lib; class Page {}
-- usr/share/php/Other/Other.php --
<?php
`)
	w := estimate(t, root+"/srv/app", directives.Target{}, "200 /index.php?route=shop/cart")
	if files, _ := loaded(w, root); len(files) != 8 || len(w.Files) != 8 {
		t.Errorf("of %d files, these load: %v", len(w.Files), slices.Sorted(maps.Keys(files)))
	}
}

func TestAPCSizes(t *testing.T) {
	root := sourcetree.Unpack(t, "-- index.php --\n<?php"+strings.Repeat(" ", 994)+"\n")
	for php, want := range map[string]int64{"5.3": 12696, "5.4": 9536} {
		w := estimate(t, root, directives.Target{PHP: directives.MustParseVersion(php), APC: directives.MustParseVersion("3.1.13")}, "200 /")
		if w.Header.Engine != workload.APC || w.Files[0].CachedBytes != want {
			t.Errorf("PHP %s: %+v, %+v", php, w.Header, w.Files)
		}
	}
}

func TestProfileChoice(t *testing.T) {
	for _, c := range []struct {
		app     string
		entries []string
		want    string
	}{
		{"", []string{"200 /", "200 /wp-content/a.css"}, "profile of wordpress, recognised from the URLs; it was measured"},
		{"", []string{"200 /", "404 /wp-login.php", "301 /wp-admin/"}, "a generic profile"},
		{"", []string{"200 /en/blog/", "200 /build/app.0240b2dc.css"}, "profile of symfony, recognised"},
		{"", []string{"200 /login", "200 /build/assets/app-4ed993c7.css"}, "profile of laravel, recognised"},
		{"", []string{"200 /en/recipes", "200 /sites/default/files/a.jpg"}, "profile of drupal, recognised"},
		{"joomla", []string{"200 /wp-login.php"}, "profile of joomla; it was judged from the size of such code, not measured"},
		{"mine", []string{"200 /"}, `there is none for "mine"`},
	} {
		w := estimate(t, "", directives.Target{App: c.app}, c.entries...)
		_, least := loaded(w.Low, "")
		_, bytes := loaded(w, "")
		_, most := loaded(w.High, "")
		if w.Sizes != workload.Assumed || !strings.Contains(w.Notes[0], c.want) || !slices.IsSorted([]int64{1, least, bytes, most}) {
			t.Errorf("%v: %q, %d in %d to %d", c.entries, w.Notes, bytes, least, most)
		}
	}
}
