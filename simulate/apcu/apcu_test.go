package apcu

import (
	"errors"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/internal/simtest"
	"github.com/apctune/apctune/simulate/workload"
)

func TestMain(m *testing.M) { simtest.Main(m) }

func TestFastPathEqualsPlainModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := simtest.RandomWorkload(rapid.Uint64().Draw(t, "workload"), workload.APCu)
		config := Config{
			Version:     directives.MustParseVersion(rapid.SampledFrom([]string{"5.1.22", "5.1.27", "5.1.28"}).Draw(t, "version")),
			Size:        rapid.Int64Range(50_000, 2<<20).Draw(t, "size"),
			EntriesHint: rapid.SampledFrom([]int64{1, 0, 4096}).Draw(t, "hint"),
			TTL:         rapid.SampledFrom([]int64{0, 30, 300, -1}).Draw(t, "ttl"),
			Smart:       rapid.SampledFrom([]int64{0, 1, 20}).Draw(t, "smart"),
		}
		if rapid.IntRange(0, 2).Draw(t, "entries have no ttl of their own") > 0 {
			config.TTL = rapid.SampledFrom([]int64{0, config.TTL}).Draw(t, "idle limit")
			for i := range w.Ops {
				w.Ops[i].TTL = 0
			}
		}
		model := Prepare(w)
		ample := config
		ample.Size = 256 << 20
		roomy, err := model.Run(t.Context(), ample) // from this, Healthy may answer without a replay
		if err != nil {
			t.Fatal(err)
		}
		if rapid.Bool().Draw(t, "near the peak") {
			config.Size = roomy.PeakBytes + rapid.Int64Range(-200, 400).Draw(t, "above the peak")
		}
		c, err := newCache(model, config, false)
		if err != nil {
			t.Skip(err)
		}
		plain, plainErr := c.run(t.Context(), false)
		healthy, healthErr := model.Healthy(t.Context(), config)
		fast, fastErr := model.Run(t.Context(), config)
		if err := errors.Join(plainErr, healthErr, fastErr); err != nil || !reflect.DeepEqual(plain, fast) || healthy != plain.healthy() {
			t.Fatalf("plain: %+v\nfast:  %+v\nhealthy: %v, %v", plain, fast, healthy, err)
		}
	})
}

func TestOneValueAsTheRealEngineStoresIt(t *testing.T) {
	w := &workload.Workload{Keys: []string{"k"}, Ops: []workload.UserOp{{Bytes: 100}}, Events: []workload.Event{{Kind: workload.Store}}}
	for _, c := range []struct {
		version string
		hint    int64
		slots   int
		free    int64
	}{{"5.1.22", 4096, 4099, 33521040}, {"5.1.28", 0, 16411, 33422536}} {
		r, err := Run(t.Context(), w, Config{Version: directives.MustParseVersion(c.version), Size: 32 << 20, EntriesHint: c.hint})
		if err != nil || r.Slots != c.slots || r.FreeBytes != c.free || r.EntryBytes != 256 {
			t.Errorf("%s: got %+v, %v", c.version, r, err)
		}
	}
	if _, err := Run(t.Context(), w, Config{Version: directives.MustParseVersion("5.1.22"), Size: 1 << 20, EntriesHint: 200000}); err == nil {
		t.Error("a slot table larger than the cache must be refused")
	}
}
