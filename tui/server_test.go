package tui

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/workbench"
)

// twelveSites gives a server with about 14 MB of code. Site 0 is the largest, and site 11 the most visited.
func twelveSites(t *testing.T, ini string) workbench.Inputs {
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache + fpmtest.APCu + ini})
	files := map[string]string{}
	for n := range 12 {
		files[fmt.Sprintf("site%d/index.php", n)] = `<?php foreach (glob(__DIR__ . '/v*/*/*/*') as $path) { require $path; }`
		for script := range 40 - 2*n {
			folder := []string{"vendor/acme/orm", "vendor/acme/mail", "var/cache/prod"}[script%3]
			files[fmt.Sprintf("site%d/%s/class%d.php", n, folder, script)] = "<?php if (isset($never)) {" + strings.Repeat("f($a, 1);", 300) + "}"
		}
	}
	root := fpmtest.Docroot(t, files)
	for _, n := range []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 11, 11, 11, 11, 0} {
		fpmtest.Get(t, server, fastcgi.Page{Docroot: filepath.Join(root, fmt.Sprint("site", n)), Script: "/index.php"})
	}
	return workbench.Inputs{Server: &live.Reader{Client: fastcgi.Client{Address: server.Address, Timeout: time.Minute}, Lists: true}}
}

func TestAFullServerAloneGetsAVerdictGaugesAndAdvice(t *testing.T) {
	d := drive(t, twelveSites(t, "opcache.memory_consumption=16\nopcache.use_cwd=0\n")).settle()
	d.sees(`\A.*\nOPcache is stuck full`, `opcache.memory_consumption 16 → 128`, `warning .*full`, `OPcache memory ▆+`, `Memory by site`, `site0 [\d.]+ MB`)
	if screen := d.screen(); strings.Index(screen, "use_cwd") < strings.Index(screen, "warning") {
		t.Errorf("the worst finding is not first:\n%s", screen)
	}
	d.press("t", "6").sees("opcache.memory_consumption=128", "1 change staged")
	everySize(d)
}

func TestBrowsingTheMemory(t *testing.T) {
	d := drive(t, twelveSites(t, "")).press("7").sees(`All sites .* in 360 scripts`, `> \S*site0 `)
	d.press("s").sees(`hits▼`, `> \S*site11 `)
	d.press("enter").sees(`site11 .* in 19 scripts`, `vendor/acme/ `, `var/cache/prod/ \(generated code\)`, "index.php")
	d.press("/", "ORM class1", "enter").sees(`2 of 19`, `orm/class12.php`, `orm/class15.php`).seesNo("mail")
	d.press("enter").sees("nothing inside")
	d.press("esc", "left").sees(`All sites`, `> \S*site11 `)
	d.press("left").sees("this is the top")
	everySize(d)
}

func TestALostServerIsShownAndRetried(t *testing.T) {
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache + fpmtest.APCu + "opcache.memory_consumption=48\n"})
	d := drive(t, workbench.Inputs{Server: &live.Reader{Client: fastcgi.Client{Address: server.Address}}})
	d.press("5").sees("Connected: PHP 8", "OPcache memory .* of 48 MB", "OPcache lately")
	d.press("1", "end").sees(`Target PHP 8\.2\.\d+, APCu`)
	d.press("3").sees("opcache.memory_consumption 48 48 MB").press("5")
	socket := strings.TrimPrefix(server.Address.String(), "unix:")
	move := func(from, to string) {
		if err := os.Rename(from, to); err != nil {
			t.Fatal(err)
		}
	}
	move(socket, socket+".away")
	d.passTime().sees("Connection lost, trying again", "Out of date")
	move(socket+".away", socket)
	d.passTime().sees("Connected").seesNo("Out of date")
	everySize(d)
}
