package opcache

import (
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/simulate/internal/simtest"
	"github.com/apctune/apctune/simulate/workload"
)

func TestMain(m *testing.M) { simtest.Main(m) }

var defaults = Config{Memory: 128 << 20, InternedBuffer: 8 << 20, MaxFiles: 10000, MaxWastedPercent: 5,
	ValidateTimestamps: true, RevalidateFreq: 2, FileUpdateProtection: 2, InheritanceCache: true}

// A route that bypasses a script must still notice when another route stores it, since its classes can then be linked.
func TestFastPathLinksAScriptThatAnotherRouteStored(t *testing.T) {
	model := Prepare(simtest.RandomWorkload(0x365b, workload.OPcache))
	config := defaults
	config.Memory, config.InternedBuffer, config.MaxFiles, config.MaxWastedPercent = 3422479, 1<<20, 200, 1
	config.Blacklist = []string{"/srv/site1/f1"}
	plain, _ := model.run(t.Context(), config, false)
	if fast, err := model.run(t.Context(), config, true); err != nil || plain.Counters != fast.Counters {
		t.Errorf("plain: %+v\nfast:  %+v, %v", plain.Counters, fast.Counters, err)
	}
}

func TestFastPathEqualsPlainModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := Prepare(simtest.RandomWorkload(rapid.Uint64().Draw(t, "workload"), workload.OPcache))
		config := Config{
			Memory:               rapid.Int64Range(1200<<10, 9<<20).Draw(t, "memory"),
			InternedBuffer:       rapid.SampledFrom([]int64{1 << 20, 0}).Draw(t, "interned"),
			MaxFiles:             rapid.SampledFrom([]int64{200, 900}).Draw(t, "files"),
			MaxWastedPercent:     rapid.Int64Range(1, 50).Draw(t, "waste"),
			MaxFileSize:          rapid.SampledFrom([]int64{0, 15_000}).Draw(t, "size limit"),
			ValidateTimestamps:   rapid.IntRange(0, 9).Draw(t, "validate") < 9,
			RevalidateFreq:       rapid.SampledFrom([]int64{2, 1, 7, 60, 0}).Draw(t, "interval"),
			FileUpdateProtection: rapid.SampledFrom([]int64{2, 0, 30}).Draw(t, "protection"),
			InheritanceCache:     true,
			JIT:                  true,
			JITMode:              rapid.SampledFrom([]int64{0, 1254, 1235}).Draw(t, "JIT mode"),
			JITRootTraces:        1,
			ProcessPerRequest:    rapid.IntRange(0, 9).Draw(t, "cgi") == 9,
			FileCache:            rapid.IntRange(0, 4).Draw(t, "file cache") == 4,
			Blacklist:            rapid.SampledFrom([][]string{nil, {"/srv/site1/f1"}}).Draw(t, "blacklist"),
		}
		plain, plainErr := model.run(t.Context(), config, false)
		fast, fastErr := model.run(t.Context(), config, true)
		if plainErr != nil || fastErr != nil || !reflect.DeepEqual(plain, fast) {
			plain.Timeline.Samples, fast.Timeline.Samples = nil, nil
			t.Fatalf("plain: %+v, %v\nfast:  %+v, %v", plain, plainErr, fast, fastErr)
		}
		if sum := fast.UsedBytes + fast.FreeBytes + fast.WastedBytes; sum != config.Memory || fast.FreeBytes < 0 {
			t.Fatalf("used, free and wasted add up to %d of %d", sum, config.Memory)
		}
	})
}

// twoScripts has one route. Each event is a request, but for the kinds given by position.
func twoScripts(sizes [2]int64, times []uint32, others map[int]workload.Kind) *workload.Workload {
	w := &workload.Workload{
		Files:  []workload.File{{Path: "/a/index.php", CachedBytes: sizes[0]}, {Path: "/a/dirty.php", CachedBytes: sizes[1]}},
		Routes: []workload.Route{{Files: []uint32{0, 1}}},
	}
	for i, time := range times {
		w.Events = append(w.Events, workload.Event{Time: time, Kind: others[i]})
	}
	return w
}

func mustRun(t *testing.T, w *workload.Workload, config Config) Result {
	t.Helper()
	result, err := Prepare(w).Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestStartUpOverhead(t *testing.T) {
	if used := mustRun(t, &workload.Workload{}, defaults).UsedBytes; used != 9_038_112 {
		t.Errorf("an empty cache uses %d bytes", used)
	}
	withJIT, preloaded := defaults, &workload.Workload{Header: workload.Header{PreloadBytes: 1000, PreloadKeys: 3}}
	withJIT.JIT = true
	if r := mustRun(t, preloaded, withJIT); r.UsedBytes != 9_038_112+90_488+1000 || r.Keys != 3 {
		t.Errorf("with JIT and preloading: %d bytes, %d keys", r.UsedBytes, r.Keys)
	}
	if InternedRoom(7<<20) != 6<<20 || InternedRoom(8<<20) != 6<<20 {
		t.Error("7 MB and 8 MB must both hold 6 MB of strings")
	}
	tooSmall := defaults
	tooSmall.Memory = 8 << 20
	if _, err := Prepare(preloaded).Run(t.Context(), tooSmall); err == nil || !strings.Contains(err.Error(), "would not start") {
		t.Errorf("8 MB with an 8 MB buffer gives %v", err)
	}
}

func TestOversizedScriptMissesWithoutTheFullFlag(t *testing.T) {
	r := mustRun(t, twoScripts([2]int64{1000, 200 << 20}, []uint32{1, 2, 3}, nil), defaults)
	if r.Hits != 2 || r.Misses != 4 || r.FailedStores != 3 || r.FullAtEnd {
		t.Errorf("got %+v", r)
	}
}

func TestFileCacheServesAfterAReset(t *testing.T) {
	w := twoScripts([2]int64{1000, 1000}, []uint32{1, 2, 3, 4}, map[int]workload.Kind{1: workload.Reset})
	config := defaults
	config.FileCache = true
	if r := mustRun(t, w, config); r.Hits != 4 || r.FileCacheHits != 2 || r.Misses != 2 || r.ManualRestarts != 1 || r.Entries != 2 {
		t.Errorf("as a second level: %+v", r)
	}
	config.FileCacheOnly = true
	if r := mustRun(t, w, config); r.FileCacheHits != 4 || r.UsedBytes != 0 || r.FailedStores != 0 {
		t.Errorf("alone: %+v", r)
	}
}

func TestBlacklist(t *testing.T) {
	for entry, want := range map[string]bool{
		"/a/dir": true, "/a/dir/": false, "/A": false, "/?/d": true, "/a?d": false,
		"/*/dirty": true, "/*.php": false, "/**.php": true, "/a/*y.php": true, "**x": false,
	} {
		if got := matchesPrefix(entry, "/a/dirty.php"); got != want {
			t.Errorf("%q matches: %v", entry, got)
		}
	}
	config := defaults
	config.Blacklist = []string{"/a/dir"}
	if r := mustRun(t, twoScripts([2]int64{1000, 1000}, []uint32{1, 2, 3}, nil), config); r.BlacklistMisses != 3 || r.Misses != 1 || r.Compiles != 4 {
		t.Errorf("got %+v", r)
	}
}
