package verdict

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/server/live"
)

func TestAReadingAlone(t *testing.T) {
	restarted := func(times int64) func(*live.OPcache) {
		return func(o *live.OPcache) { o.OOMRestarts, o.CacheFull = times, times }
	}
	fixedCode := []live.Setting{{Name: "opcache.validate_timestamps", Effective: "0", Origin: live.FromINI}}
	for name, c := range map[string]struct {
		server  server
		options Options
		state   State
		want    sizes
	}{
		"ample":                   {server: server{memory: 1024, buffer: 64, code: 20 * mb}, state: Healthy},
		"just room for a deploy":  {server: server{code: 59 * mb}, state: Healthy},
		"no room for a deploy":    {server: server{code: 61 * mb}, state: Healthy, want: sizes{opcacheMemory: "160"}},
		"code that never changes": {server: server{code: 70 * mb, settings: fixedCode}, state: Healthy},
		"small, so the default":   {server: server{memory: 32, code: 15 * mb}, state: Healthy, want: sizes{opcacheMemory: "128"}},
		"few strings to spare":    {server: server{code: 40 * mb, strings: 5 * mb}, state: Healthy, want: sizes{internedBuffer: "12"}},
		"few keys to spare":       {server: server{code: 40 * mb, keys: 9000}, state: Healthy, want: sizes{maxFiles: "32531"}},
		"no traffic yet":          {server: server{change: func(o *live.OPcache) { o.Entries = 0 }}, state: Unknown},
		"just full":               {server: server{change: full(0)}, state: StuckFull, want: sizes{opcacheMemory: "256"}},
		"most code left out":      {server: server{change: full(1.5)}, state: StuckFull, want: sizes{opcacheMemory: "640", internedBuffer: "12"}},
		"a script missed in a loop": {server: server{memory: 16, strings: mb, keys: 100, change: full(5000)}, state: StuckFull,
			want: sizes{opcacheMemory: "1280", internedBuffer: "64"}},
		"full without PHP's flag": {server: server{code: 119 * mb, change: func(o *live.OPcache) { o.Misses++ }}, state: StuckFull, want: sizes{opcacheMemory: "256"}},
		"out of keys":             {server: server{code: 40 * mb, maxFiles: 16229, keys: 16229}, state: OutOfKeys, want: sizes{maxFiles: "32531"}},
		"strings full":            {server: server{code: 30 * mb, strings: 9 * mb}, state: StringsFull, want: sizes{internedBuffer: "16"}},
		"daily restarts":          {server: server{code: 10 * mb, change: restarted(7)}, state: Restarts, want: sizes{opcacheMemory: "256"}},
		"rare restarts":           {server: server{code: 10 * mb, change: restarted(6)}, state: Healthy},
		"APCu is wiped": {server: server{code: 10 * mb, apcu: &live.APCu{MemoryBytes: 32 * mb, UsedBytes: mb, CacheFull: 40}},
			state: FillsUp, want: sizes{apcSize: "64M"}},
		"APCu in pieces": {server: server{code: 10 * mb, apcu: &live.APCu{MemoryBytes: 32 * mb, UsedBytes: 15 * mb, FreeBytes: 17 * mb, LargestFreeBlock: 40 << 10}},
			state: Fragmented, want: sizes{apcSize: "64M"}},

		"headroom":                             {server: server{code: 110 * mb}, options: Options{Headroom: new(0.2)}, state: Healthy, want: sizes{opcacheMemory: "144"}},
		"no headroom":                          {server: server{code: 110 * mb}, options: Options{Headroom: new(0.0)}, state: Healthy},
		"shrink":                               {server: server{memory: 1024, buffer: 64, code: 20 * mb}, options: Options{Shrink: true}, state: Healthy, want: sizes{opcacheMemory: "52", internedBuffer: "8"}},
		"no shrink while full":                 {server: server{buffer: 64, change: full(0)}, options: Options{Shrink: true}, state: StuckFull, want: sizes{opcacheMemory: "256"}},
		"a budget":                             {server: server{change: full(0)}, options: Options{Budget: 200 * mb}, state: StuckFull, want: sizes{opcacheMemory: "200"}},
		"a budget never cuts":                  {server: server{change: full(1.5)}, options: Options{Budget: 64 * mb}, state: StuckFull},
		"a cap cuts":                           {server: server{code: 20 * mb}, options: Options{MaxMemory: 64 * mb}, state: Healthy, want: sizes{opcacheMemory: "64"}},
		"strings never take the scripts' room": {server: server{code: 115 * mb, strings: 9 * mb}, options: Options{Only: []string{internedBuffer}}, state: StringsFull},
	} {
		t.Run(name, func(t *testing.T) {
			wantAdvice(t, mustJudge(t, Input{Reading: c.server.reading(t), Options: c.options}), c.state, c.want)
		})
	}
}

func TestAFullCacheNamesItsCostAndItsLowerBound(t *testing.T) {
	r := mustJudge(t, Input{Reading: server{change: full(1)}.reading(t)})
	// 100,000 misses of 122 KB scripts, which have 53 KB of source.
	if r.Cost == nil || r.Cost.CompileSeconds < 103 || r.Cost.CompileSeconds > 104 || r.Current.Counters.Healthy {
		t.Errorf("got %+v", r.Cost)
	}
	wantText(t, r.Details(), "lower bound")
	wantText(t, r.Remarks, "Look again")
}

func TestShrinkingSavesOnlyTheIndexOfTheStrings(t *testing.T) {
	m := mustJudge(t, Input{Reading: server{memory: 1024, code: 20 * mb}.reading(t), Options: Options{Shrink: true}}).Memory
	if m.Current.ReservedBytes != 1024*mb || m.Current.ResidentBytes/mb != 24 || m.Recommended.ResidentBytes/mb != 24 {
		t.Errorf("got %+v", m)
	}
	wantText(t, []string{m.Text}, "saves no RAM")
	m = mustJudge(t, Input{Reading: server{memory: 1024, buffer: 64, code: 20 * mb}.reading(t), Options: Options{Shrink: true}}).Memory
	wantText(t, []string{m.Text}, "saves about 14 MB")
}

func TestOldReleasesGetACureAndNoMoreMemory(t *testing.T) {
	releases := func(o *live.OPcache) {
		for n := range int64(5) {
			o.Scripts = append(o.Scripts, live.Script{Path: fmt.Sprintf("/srv/shop/releases/%d/index.php", n), Bytes: 20 * mb, LastUsed: n})
		}
	}
	r := mustJudge(t, Input{Reading: server{code: 100 * mb, keys: 5, change: releases}.reading(t)})
	wantAdvice(t, r, Healthy, nil)
	wantText(t, r.Details()[:1], "Reload PHP at each deploy")
}

func TestUncachedFilesBesideTheCachedOnesCount(t *testing.T) {
	dir := t.TempDir()
	for name, size := range map[string]int{"cached.php": 100, "other.php": 400, "image.png": 9000} {
		if err := os.WriteFile(filepath.Join(dir, name), make([]byte, size), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	reading := server{change: full(0)}.reading(t)
	reading.OPcache.Scripts = []live.Script{{Path: filepath.Join(dir, "cached.php")}}
	// Half of the uncached source is twice the cached, so the code is three times the 119 MB that fitted.
	wantAdvice(t, mustJudge(t, Input{Reading: reading}), StuckFull, sizes{opcacheMemory: "768", internedBuffer: "12"})
}

func TestSitesThatFoundNoRoomCountEvenIfTheyAreQuiet(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	reading := server{change: full(0.01)}.reading(t)
	for n := range 12 {
		entry := filepath.Join(dir, fmt.Sprint("site", n), "public", "index.php")
		if err := errors.Join(os.MkdirAll(filepath.Dir(entry), 0o700), os.WriteFile(entry, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
		if n < 5 {
			reading.OPcache.Scripts = append(reading.OPcache.Scripts, live.Script{Path: entry})
		}
	}
	wantAdvice(t, mustJudge(t, Input{Reading: reading}), StuckFull, sizes{opcacheMemory: "640", internedBuffer: "12"})
}

func configOf(t *testing.T, files map[string]string) *directives.Config {
	t.Helper()
	found, err := discover.InMemory(files, discover.Options{})
	if err != nil || len(found.Installations) != 1 {
		t.Fatal(found, err)
	}
	return found.Installations[0].Config
}

func TestAChangeNamesTheLineThatWins(t *testing.T) {
	config := configOf(t, map[string]string{
		"php.ini":             "opcache.memory_consumption=64\n",
		"conf.d/10-cache.ini": "; sizes\nopcache.memory_consumption=128\n",
		"php-fpm.d/www.conf":  "[www]\nlisten=9000\nphp_admin_value[opcache.memory_consumption]=96\nphp_admin_value[realpath_cache_size]=16K\n",
	})
	reading := server{change: full(1.5), settings: []live.Setting{{Name: realpathSize, Effective: "16K", Origin: live.FromPool}}}.reading(t)
	reading.Realpath = &live.Realpath{MemoryBytes: 16 << 10, UsedBytes: 16 << 10}
	want := map[string]string{
		opcacheMemory:  "conf.d/10-cache.ini:2 ",
		internedBuffer: "conf.d/10-cache.ini:0 ",
		realpathSize:   "php-fpm.d/www.conf:4 php_admin_value[realpath_cache_size]",
	}
	changes := mustJudge(t, Input{Reading: reading, Config: config}).Changes
	for _, c := range changes {
		if got := fmt.Sprintf("%s:%d %s", c.File, c.Line, c.PoolKey); got != want[c.Name] || len(changes) != len(want) {
			t.Errorf("%s is at %q, among %d changes", c.Name, got, len(changes))
		}
	}
}

func TestALargerValueInTheFileNeedsOnlyARestart(t *testing.T) {
	config := configOf(t, map[string]string{"php.ini": "opcache.memory_consumption=1024\n"})
	r := mustJudge(t, Input{Reading: server{change: full(0)}.reading(t), Config: config})
	wantAdvice(t, r, StuckFull, nil)
	wantText(t, r.Cures, "Restart PHP: php.ini:1 already has opcache.memory_consumption=1024")
}

func TestAGivenFileThatLosesIsNotNamed(t *testing.T) {
	config := configOf(t, map[string]string{"php.ini": "opcache.memory_consumption=1024\n"})
	reading := server{change: full(0)}.reading(t)
	reading.IniFiles = live.IniFiles{Main: "php.ini", Scanned: []string{"conf.d/20-sizes.ini"}}
	for i := range reading.Settings {
		reading.Settings[i].File, reading.Settings[i].Line = "conf.d/20-sizes.ini", 1
	}
	r := mustJudge(t, Input{Reading: reading, Config: config})
	wantAdvice(t, r, StuckFull, sizes{opcacheMemory: "256"})
	if len(r.Cures) > 0 || r.Changes[0].File != "conf.d/20-sizes.ini" {
		t.Errorf("got %q and %+v", r.Cures, r.Changes)
	}
}

func BenchmarkAFullReadingOf100000Scripts(b *testing.B) {
	reading := server{memory: 1024, maxFiles: 200_000, keys: 100_000, change: full(1)}.reading(b)
	for n := range 100_000 {
		path := fmt.Sprintf("/srv/site%d/vendor/acme/p%d/src/C%d.php", n%50, n%997, n)
		reading.OPcache.Scripts = append(reading.OPcache.Scripts, live.Script{Path: path, Bytes: 10_000})
	}
	for b.Loop() {
		mustJudge(b, Input{Reading: reading})
	}
}
