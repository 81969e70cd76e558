package layout_test

import (
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
)

func TestAnEmptyCacheWithTheDefaults(t *testing.T) {
	// As opcache_get_status() reported it. The versions that were not measured count as their nearest.
	for version, want := range map[string]int64{
		"7.0": 9_167_704, "7.4.33": 9_167_704, "8.3.8": 9_167_936, "8.4.14": 9_167_944, "8.5.2": 9_167_944, "8.6": 9_167_944, "9.0": 9_167_944,
	} {
		if got := layout.For(directives.MustParseVersion(version)).StartBytes(8<<20, 10000, layout.JIT{}); got != want {
			t.Errorf("PHP %s uses %d bytes, want %d", version, got, want)
		}
	}
}

func TestTheJITsCostBySettings(t *testing.T) {
	for _, c := range []struct {
		php, mode, buffer, traces string
		start                     int64
		share                     float64
	}{
		{"7.4", "tracing", "64M", "1024", 0, 0},
		{"8.2.37", "tracing", "0", "1024", 0, 0},
		{"8.2.37", "tracing", "64M", "1024", 90_488, layout.TracingShare},
		{"8.2.37", "", "64M", "1024", 90_488, 0},
		{"8.3.8", "", "64M", "1024", 0, 0},
		{"8.3.8", "function", "64M", "2024", 178_240, 0},
		{"8.4", "1235", "64M", "1024", 106_624, 0.19},
		{"8.4", "disable", "64M", "1024", 0, 0},
		{"8.5", "tracing", "4G", "1024", 0, 0},
		{"8.5", "on", "2G", "1000000", 104_000_128, layout.TracingShare},
	} {
		php := directives.MustParseVersion(c.php)
		values := directives.Defaults(directives.Target{PHP: php})
		for name, raw := range map[string]string{"opcache.jit": c.mode, "opcache.jit_buffer_size": c.buffer, "opcache.jit_max_root_traces": c.traces} {
			if !values.Has(name) {
				continue
			}
			var err error
			values, err = values.With(name, raw)
			if err != nil {
				t.Fatal(err)
			}
		}
		jit := layout.JITOf(values)
		if start := layout.For(php).JITStartBytes(jit); start != c.start || jit.Share() != c.share {
			t.Errorf("%+v: got %d bytes at the start, and a share of %v", c, start, jit.Share())
		}
	}
}

func TestSevenAndEightMegabytesHoldTheSameStrings(t *testing.T) {
	if seven, eight := layout.InternedRoom(7<<20), layout.InternedRoom(8<<20); seven != 6<<20 || eight != 6<<20 {
		t.Errorf("7 MB holds %d bytes and 8 MB holds %d", seven, eight)
	}
}
