package apc

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/internal/simtest"
	"github.com/apctune/apctune/simulate/workload"
)

func TestMain(m *testing.M) { simtest.Main(m) }

var lastRelease = directives.MustParseVersion("3.1.13")

func TestFastPathEqualsPlainModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := simtest.RandomWorkload(rapid.Uint64().Draw(t, "workload"), workload.APC)
		config := Config{
			Version: lastRelease, FilesHint: 1, UserHint: 1, FileUpdateProtection: 2, CacheByDefault: true,
			Size:          rapid.Int64Range(2<<20, 12<<20).Draw(t, "size"),
			StringsBuffer: rapid.SampledFrom([]int64{0, 512 << 10}).Draw(t, "strings"),
			TTL:           rapid.SampledFrom([]int64{20, 0, 200}).Draw(t, "ttl"),
			UserTTL:       rapid.SampledFrom([]int64{0, 50}).Draw(t, "user ttl"),
			Stat:          rapid.Bool().Draw(t, "stat"),
			MaxFileSize:   rapid.SampledFrom([]int64{1 << 20, 15_000}).Draw(t, "size limit"),
			Filters:       rapid.SampledFrom([]string{"", "site1"}).Draw(t, "filters"),
			Seed:          rapid.Uint64Range(0, 3).Draw(t, "seed"),
		}
		e, err := newEngine(w, config)
		if err != nil {
			t.Fatal(err)
		}
		plain, plainErr := e.run(t.Context())
		fast, fastErr := Run(t.Context(), w, config)
		if plainErr != nil || fastErr != nil || !reflect.DeepEqual(plain, fast) {
			t.Fatalf("plain: %+v, %v\nfast:  %+v, %v", plain, plainErr, fast, fastErr)
		}
	})
}

func TestEverySplitAddsUpToTheRecordedSize(t *testing.T) {
	for _, recording := range simtest.Recordings(t, "apc") {
		for _, f := range recording.Workload.Files {
			for _, random := range []*rand.Rand{nil, rand.New(rand.NewPCG(1, 0))} {
				sum := int64(0)
				for _, size := range splitPool(f.CachedBytes, random, 2) {
					sum += size
				}
				if sum != f.CachedBytes {
					t.Fatalf("%s: blocks add up to %d, not %d", f.Path, sum, f.CachedBytes)
				}
			}
		}
	}
}

// An instrumented APC logged each script's true blocks. Given those, nothing in the model is a guess.
func TestExactGivenTheTrueBlocks(t *testing.T) {
	for _, recording := range simtest.Recordings(t, "apc") {
		if recording.Name == "mixed-php54" {
			continue // there the scripts' strings, which no trace lists, compete with user values for the buffer
		}
		for _, run := range recording.Runs {
			r := runWithTrueBlocks(t, recording, configOf(run.Values))
			o := run.Observed
			got := fmt.Sprint(r.Files.Hits, r.Files.Misses, r.Files.Expunges, r.Files.Entries, r.User.Hits, r.User.Expunges, r.User.FailedStores, r.PoolWarnings)
			want := fmt.Sprint(o["hits"], o["misses"], o["cache_full"], o["entries"], o["user_hits"], o["user_cache_full"], o["user_store_failures"], o["pool_warnings"])
			if got != want || float64(r.FreeBytes) != o["free_bytes"] {
				t.Errorf("%s: got %s with %d free; the engine had %s with %.0f", run.Name, got, r.FreeBytes, want, o["free_bytes"])
			}
		}
	}
}

func configOf(v directives.Values) Config {
	return Config{
		Version: v.Target().APC, Size: v.Int("apc.shm_size"), StringsBuffer: v.Int("apc.shm_strings_buffer"),
		FilesHint: v.Int("apc.num_files_hint"), UserHint: v.Int("apc.user_entries_hint"), TTL: v.Int("apc.ttl"), UserTTL: v.Int("apc.user_ttl"),
		Stat: v.Bool("apc.stat"), MaxFileSize: v.Int("apc.max_file_size"), FileUpdateProtection: 2,
		Filters: v.Text("apc.filters"), CacheByDefault: v.Bool("apc.cache_by_default"),
	}
}

func runWithTrueBlocks(t *testing.T, recording simtest.Recording, config Config) Result {
	e, err := newEngine(recording.Workload, config)
	if err != nil {
		t.Fatal(err)
	}
	blocks := trueBlocks(t, recording.Folder, e.Stat)
	for i, s := range e.scripts {
		e.scripts[i].blocks = blocks[recording.Workload.Files[s.file].Path]
	}
	r, err := e.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func trueBlocks(t *testing.T, folder string, stat bool) map[string][]int64 {
	reader := csv.NewReader(simtest.Unzipped(t, filepath.Join(folder, "pool_blocks.tsv.gz")))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	blocks := map[string][]int64{}
	for _, row := range rows[1:] {
		duringInsert := row[3] // with apc.stat=0 the pool also holds the path
		if stat {
			duringInsert = row[2]
		}
		for field := range strings.FieldsSeq(row[1] + " " + duringInsert) {
			size, err := strconv.ParseInt(field, 10, 64)
			if err != nil {
				t.Fatal(err)
			}
			blocks[row[0]] = append(blocks[row[0]], size)
		}
	}
	return blocks
}

func TestLookAheadFilterAndReset(t *testing.T) {
	w := &workload.Workload{
		Files:  []workload.File{{Path: "/cache/page.php", CachedBytes: 4240}, {Path: "/cache/compiled/a.php", CachedBytes: 4240}},
		Routes: []workload.Route{{Files: []uint32{0, 1}}},
		Events: []workload.Event{{Time: 1}, {Time: 2}, {Time: 3, Kind: workload.Reset}, {Time: 4}},
	}
	r, err := Run(t.Context(), w, Config{Version: lastRelease, Size: 32 << 20, FilesHint: 1000, UserHint: 4096, Stat: true,
		MaxFileSize: 1 << 20, CacheByDefault: true, Filters: "/cache/(?!compiled)"})
	if err != nil || r.PassedOver != 3 || r.Files.Hits != 0 || r.Files.Misses != 1 || r.Cleared.Hits != 1 || r.Files.Inserts != 2 {
		t.Errorf("got %+v, %v", r, err)
	}
	if want := int64(41_456 + 4240 + 40); r.UsedBytes != want {
		t.Errorf("%d bytes used, want %d", r.UsedBytes, want)
	}
}
