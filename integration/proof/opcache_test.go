//go:build integration

package proof

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/integration/apps"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

const (
	workers  = 4
	requests = 150
	memory   = "opcache.memory_consumption"
)

func TestWordPress(t *testing.T) { prove(t, apps.WordPress(t, t.TempDir())) }
func TestMediaWiki(t *testing.T) { prove(t, apps.MediaWiki(t, t.TempDir())) }

func prove(t *testing.T, site *apps.Site) {
	traffic := site.Traffic(requests)
	dir := t.TempDir()
	log, trace := filepath.Join(dir, "access.log"), filepath.Join(dir, "trace.jsonl")
	if err := os.WriteFile(log, []byte(apps.AccessLog(traffic)), 0o644); err != nil {
		t.Fatal(err)
	}
	apctune[struct{}](t, "record", "--docroot", site.Docroot, "--log", log, "--output", trace)
	advice := apctune[struct{ Recommended counters }](t, "tune", "--trace", trace, "--log", log).Recommended

	// The advised server also runs the production recorder, on every request.
	recording := filepath.Join(dir, "recording")
	recorder := apctune[struct{ Recorder string }](t, "record", "setup", recording, "--sample", "1").Recorder
	server := fpmtest.Start(t, fpm.Config{Workers: workers, INI: ini(advice.Settings) + "auto_prepend_file=" + recorder})
	empty := status(t, server).OPcache.UsedBytes
	replay(t, server, site, traffic)
	real := status(t, server).OPcache

	// An empty cache's memory is known exactly, so errors are judged on what the application adds to it.
	within := func(t *testing.T, limit float64, forecast counters) {
		t.Helper()
		off := percentOff(forecast.UsedBytes-empty, real.UsedBytes-empty)
		t.Logf("used %d, forecast %d (%+.1f%%; %+.1f%% above the empty cache); scripts %d, forecast %d; hits %+.1f%%", real.UsedBytes, forecast.UsedBytes,
			percentOff(forecast.UsedBytes, real.UsedBytes), off, real.Entries, forecast.Entries, percentOff(forecast.Hits, real.Hits))
		if math.Abs(off) > limit {
			t.Errorf("the forecast is more than %v%% off", limit)
		}
	}
	advised := func(t *testing.T, inputs ...string) counters {
		return simulate(t, append(inputs, sets(advice.Settings)...)...)[0]
	}

	t.Run("advice holds", func(t *testing.T) {
		t.Log(advice.Settings)
		if !advice.Healthy || real.Full || real.CacheFull > 0 {
			t.Errorf("forecast %+v, real %+v", advice, real)
		}
		within(t, 1, advice)
	})
	t.Run("production recorder", func(t *testing.T) {
		apctune[struct{}](t, "record", "merge", recording, "--output", trace+".merged")
		within(t, 1, advised(t, "--trace", trace+".merged"))
	})
	t.Run("saved status", func(t *testing.T) {
		apctune[struct{}](t, "status", "--fcgi", server.Address.String(), "--timeout", "1m", "--save", trace+".saved")
		within(t, 1, advised(t, "--trace", trace+".saved"))
	})
	t.Run("estimate from source", func(t *testing.T) {
		// The estimate gets room to grow, or a high one would be cut off at the advised size.
		roomy := maps.Clone(advice.Settings)
		roomy[memory] = "512"
		estimate := simulate(t, append([]string{"--log", log, "--docroot", site.Docroot}, sets(roomy)...)...)[0]
		within(t, 25, estimate)
		t.Logf("range %d", estimate.UsedBytesRange)
		if real.UsedBytes < estimate.UsedBytesRange[0] || real.UsedBytes > estimate.UsedBytesRange[1] {
			t.Error("the range does not hold the truth")
		}
	})
	server.Stop()
	t.Run("too small fails", func(t *testing.T) { proveFailure(t, site, traffic, trace, advice) })
}

// proveFailure tries a cache that is between 1 and 2 MB short of the forecast need.
func proveFailure(t *testing.T, site *apps.Site, traffic []string, trace string, advice counters) {
	settings := maps.Clone(advice.Settings)
	settings[memory] = strconv.FormatInt(advice.UsedBytes>>20-1, 10)
	forecast := simulate(t, append([]string{"--trace", trace}, sets(settings)...)...)[0]
	server := fpmtest.Start(t, fpm.Config{Workers: workers, INI: ini(settings)})
	replay(t, server, site, traffic)
	real := status(t, server).OPcache
	t.Logf("at %s MB: full %v, forecast %v; restarts %d, forecast %d; misses %d, forecast %d",
		settings[memory], real.Full, forecast.FullAtEnd, real.CacheFull, forecast.CacheFull, real.Misses, forecast.Misses)
	if forecast.Healthy || !forecast.FullAtEnd || !real.Full || real.CacheFull != forecast.CacheFull {
		t.Error("the cache should have been forecast to stay full, and should have stayed full")
	}
}

func ini(settings map[string]string) string {
	var text strings.Builder
	for name, value := range settings {
		fmt.Fprintf(&text, "%s=%q\n", name, value)
	}
	return text.String()
}

func sets(settings map[string]string) (flags []string) {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		flags = append(flags, "--set", name+"="+settings[name])
	}
	return flags
}

// replay keeps all workers busy until the traffic is through.
func replay(t *testing.T, server *fpm.Server, site *apps.Site, traffic []string) {
	t.Helper()
	client := fastcgi.Client{Address: server.Address, Timeout: 2 * time.Minute}
	var group errgroup.Group
	group.SetLimit(workers)
	for _, url := range traffic {
		group.Go(func() error {
			response, err := client.Do(t.Context(), site.Page(url).Request())
			if err == nil && response.Status >= 500 {
				err = fmt.Errorf("%s: status %d\n%.2000s", url, response.Status, response.Body)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
}
