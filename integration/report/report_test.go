//go:build integration

// Package report opens the HTML reports in a real browser.
package report

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/apctune/apctune/integration/command"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

var (
	update      = flag.Bool("update", false, "renew docs/report.png")
	screenshots = flag.String("screenshots", "", "save a picture of each report in this `folder`")
)

func TestMain(m *testing.M) { command.Main(m) }

// markup would load a file and run a script, if it were taken as HTML.
const markup = `<img src=x onerror=alert(1)>"&amp;`

// fullServer has twelve sites that do not fit. One is in a folder whose name is markup.
func fullServer(t *testing.T) string {
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache + fpmtest.APCu + "opcache.memory_consumption=16\nopcache.fast_shutdown=1"})
	files := map[string]string{}
	sites := []string{markup, strings.Repeat("a-very-long-name", 12)}
	for n := range 10 {
		sites = append(sites, fmt.Sprintf("shop%d.example", n))
	}
	for n, site := range sites {
		files[site+"/index.php"] = `<?php apcu_store('session:hunter2', 1); foreach (glob(__DIR__ . '/v*/*/*/*') as $path) { require $path; }`
		for script := range 40 - 2*n {
			folder := []string{"vendor/acme/orm", "vendor/acme/mail", "var/cache/prod"}[script%3]
			files[fmt.Sprintf("%s/%s/%d.php", site, folder, script)] = "<?php if (isset($never)) {" + strings.Repeat("f($a, 1);", 200) + "}"
		}
	}
	root := fpmtest.Docroot(t, files)
	for _, site := range slices.Concat(sites, sites) {
		fpmtest.Get(t, server, fastcgi.Page{Docroot: filepath.Join(root, site), Script: "/index.php", URI: "/?token=hunter2"})
	}
	return server.Address.String()
}

// overflowing names what sticks out of the window. A table may scroll inside its own box.
const overflowing = `(() => {
	document.querySelectorAll('details').forEach(details => details.open = true);
	const outside = element => {
		const box = element.getBoundingClientRect();
		return box.width > 0 && (box.right > innerWidth + 0.5 || box.left < -0.5);
	};
	const found = [...document.querySelectorAll('main *:not(table, table *)')].filter(outside).map(element => element.outerHTML.slice(0, 120));
	return document.documentElement.scrollWidth > innerWidth ? ['the page', ...found] : found;
})()`

func TestReportsInABrowser(t *testing.T) {
	address := fullServer(t)
	project := fpmtest.Docroot(t, map[string]string{markup + "/php.ini": "opcache.memory_consumption=1G\nopcache.enable_clii=1 ; " + strings.Repeat("x", 300)})
	b := startBrowser(t)
	var opened []string
	for _, c := range []struct {
		name       string
		args       []string
		charts     int
		showsPaths bool
	}{
		{"check", []string{"check", "--fcgi", address}, 1, true},
		{"status", []string{"status", "--fcgi", address, "--top", "5", "--show-keys"}, 1, true},
		{"tune-live", []string{"tune", "--fcgi", address}, 1, true},
		{"tune", []string{"tune", "--demo"}, 4, false},
		{"tune-apc", []string{"tune", "--demo", "--apc", "3.1.13"}, 3, false},
		{"simulate", []string{"simulate", "--demo"}, 1, false},
		{"lint", []string{"lint", project}, 0, true},
	} {
		page := command.Output(t, append(c.args, "--format", "html")...)
		opened = append(opened, b.open(page))
		b.savePictures(c.name)
		if strings.Contains(string(page), "hunter2") {
			t.Errorf("%s holds a cache key or a query string", c.name)
		}
		text := result(b, chromedp.Evaluate[string](`document.body.textContent`))
		if active := result(b, chromedp.Evaluate[int](`document.querySelectorAll('img, script').length`)); active > 0 || c.showsPaths && !strings.Contains(text, markup) {
			t.Errorf("%s does not show markup in a path as text", c.name)
		}
		if charts := result(b, chromedp.Evaluate[int](`document.querySelectorAll('figure:has(svg):has(table)').length`)); charts < c.charts {
			t.Errorf("%s has %d charts with a table, want %d", c.name, charts, c.charts)
		}
		for _, width := range []int64{375, 1280} {
			b.view(width, 800, "light")
			if found := result(b, chromedp.Evaluate[[]string](overflowing)); len(found) > 0 {
				t.Errorf("%s overflows at %d pixels: %q", c.name, width, found[:min(len(found), 4)])
			}
		}
	}
	requests, messages := b.noted()
	if !slices.Equal(requests, opened) || len(messages) > 0 {
		t.Errorf("requests: %q\nconsole: %q", requests, messages)
	}
}

func (b *browser) savePictures(name string) {
	if *screenshots == "" {
		return
	}
	for _, view := range []struct {
		name, scheme string
		width        int64
	}{{"light", "light", 1280}, {"dark", "dark", 1280}, {"phone", "light", 375}} {
		b.view(view.width, 800, view.scheme)
		if err := os.WriteFile(filepath.Join(*screenshots, name+"-"+view.name+".png"), result(b, chromedp.FullScreenshot(100)), 0o644); err != nil {
			b.t.Fatal(err)
		}
	}
}

func TestPicture(t *testing.T) {
	if !*update {
		t.Skip("-update renews the README's picture")
	}
	b := startBrowser(t)
	b.open(command.Output(t, "tune", "--demo", "--format", "html"))
	b.view(1000, 1300, "light")
	if err := os.WriteFile("../../docs/report.png", result(b, chromedp.CaptureScreenshot()), 0o644); err != nil {
		t.Fatal(err)
	}
}
