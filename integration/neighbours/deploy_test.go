//go:build integration

package neighbours_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/simulate/realpath"
)

// The entry script prints its release's letter once for each way in realpath.Staleness.
const entryScript = `<?php
echo '%s';
require __DIR__ . '/beside.php';
require dirname(__DIR__) . '/current/plain.php';
require_once dirname(__DIR__) . '/current/once.php';
`

func twoReleases(t *testing.T) string {
	scripts := map[string]string{"reset.php": "<?php opcache_reset();"}
	for _, release := range []string{"A", "B"} {
		scripts[release+"/index.php"] = fmt.Sprintf(entryScript, release)
		for _, name := range []string{"beside", "plain", "once"} {
			scripts[release+"/"+name+".php"] = "<?php echo '" + release + "';"
		}
	}
	return fpmtest.Docroot(t, scripts)
}

// Each case runs with deadlines that never pass during the test, and with ones that have all passed.
func TestSymlinkDeploy(t *testing.T) {
	for name, change := range map[string]func(*realpath.Deploy){
		"defaults":                func(*realpath.Deploy) {},
		"OPcache off":             func(d *realpath.Deploy) { d.OPcache = false },
		"no timestamps":           func(d *realpath.Deploy) { d.ValidateTimestamps = false },
		"size 0":                  func(d *realpath.Deploy) { d.Size = 0 },
		"revalidate_path":         func(d *realpath.Deploy) { d.RevalidatePath = true },
		"revalidate_path, size 0": func(d *realpath.Deploy) { d.RevalidatePath, d.Size = true, 0 },
		"resolved root":           func(d *realpath.Deploy) { d.ResolvedRoot = true },
		"resolved root and paths": func(d *realpath.Deploy) { d.ResolvedRoot, d.RevalidatePath = true, true },
		"reset":                   func(d *realpath.Deploy) { d.Action = realpath.ResetInServer },
	} {
		for deadline, wait := range map[int64]int64{3600: 0, 1: 3} {
			t.Run(fmt.Sprintf("%s, deadlines of %d s", name, deadline), func(t *testing.T) {
				t.Parallel()
				d := realpath.Deploy{Size: 4 << 20, TTL: deadline, OPcache: true, ValidateTimestamps: true, RevalidateFreq: deadline}
				change(&d)
				s, want := d.Staleness(), ""
				for _, seconds := range []int64{s.Entry, s.Relative, s.Require, s.RequireOnce} {
					if seconds == realpath.Forever || seconds > wait {
						want += "A"
					} else {
						want += "B"
					}
				}
				if got := deploy(t, d, time.Duration(wait)*time.Second); got != want {
					t.Errorf("PHP ran %s, the model says %s", got, want)
				}
			})
		}
	}
}

func deploy(t *testing.T, d realpath.Deploy, wait time.Duration) string {
	root := twoReleases(t)
	server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.OPcache + fmt.Sprintf(
		"realpath_cache_size=%d\nrealpath_cache_ttl=%d\nopcache.enable=%t\nopcache.validate_timestamps=%t\nopcache.revalidate_path=%t\nopcache.revalidate_freq=%d\n",
		d.Size, d.TTL, d.OPcache, d.ValidateTimestamps, d.RevalidatePath, d.RevalidateFreq)})
	get := func(folder, script string) string {
		return string(fpmtest.Get(t, server, fastcgi.Page{Host: "localhost", Docroot: filepath.Join(root, folder), Script: script, URI: script}).Body)
	}
	switchTo := func(release string) (docroot string) {
		if err := errors.Join(os.Symlink(release, root+"/next"), os.Rename(root+"/next", root+"/current")); err != nil {
			t.Fatal(err)
		}
		if d.ResolvedRoot {
			return release
		}
		return "current"
	}
	docroot := switchTo("A")
	for range 2 { // the _once forms add their key on the second use
		get(docroot, "/index.php")
	}
	docroot = switchTo("B")
	if d.Action == realpath.ResetInServer {
		get("", "/reset.php")
	}
	time.Sleep(wait)
	return get(docroot, "/index.php")
}
