//go:build integration

package proof

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

// shop caches strings and arrays of many sizes under keys of uneven popularity, and changes a few.
const shop = `<?php
use function Apctune\{apcu_fetch, apcu_store, apcu_delete};
require $_SERVER['WRAPPER'];
mt_srand((int) $_GET['seed']);
for ($i = 0; $i < 100; $i++) {
    $id = (int) (4000 * (mt_rand() / mt_getrandmax()) ** 3);
    $key = ($id % 2 ? 'product:' : 'page:with:a:longer:name:') . $id;
    $text = str_repeat('x', 50 + crc32($key) % 6000);
    $value = $id % 3 ? $text : ['id' => $id, 'text' => $text];
    if ($i === 0) {
        apcu_delete($key);
    } elseif ($i === 1 || apcu_fetch($key) === false) {
        apcu_store($key, $value, $id % 5 ? 0 : 3600);
    }
}
`

func TestAPCuWrapperPredictsExpunges(t *testing.T) {
	docroot := fpmtest.Docroot(t, map[string]string{"index.php": shop})
	run := func(size string) (real counters, trace string) {
		dir := filepath.Join(t.TempDir(), "recording")
		wrapper := apctune[struct {
			Path string `json:"apcu_wrapper"`
		}](t, "record", "setup", dir).Path
		server := fpmtest.Start(t, fpm.Config{Isolated: true, INI: fpmtest.APCu + "apc.shm_size=" + size, Env: []string{"WRAPPER=" + wrapper}})
		for seed := range 300 {
			fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/index.php", URI: fmt.Sprintf("/?seed=%d", seed)})
		}
		real, trace = status(t, server).APCu, filepath.Join(dir, "trace.jsonl")
		apctune[struct{}](t, "record", "merge", dir, "--output", trace)
		return real, trace
	}
	// The trace comes from a roomy cache, as it would before anyone knows the right size.
	_, trace := run("64M")
	for _, size := range []string{"2M", "4M", "8M"} {
		real, _ := run(size)
		forecast := simulate(t, "--trace", trace, "--set", "apc.shm_size="+size)[0]
		t.Logf("%s: %d expunges, forecast %d; %d bytes used, forecast %d", size, real.CacheFull, forecast.CacheFull, real.UsedBytes, forecast.UsedBytes)
		if real.CacheFull == 0 || forecast.CacheFull != real.CacheFull || forecast.Entries != real.Entries || forecast.UsedBytes != real.UsedBytes {
			t.Errorf("%s: forecast %+v, real %+v", size, forecast, real)
		}
	}
}
