package opcache

import (
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

func TestKeySizeComesFromTheRecordedBuild(t *testing.T) {
	for _, c := range []struct {
		target string
		header workload.Header
		want   int64
	}{
		{"8.2", workload.Header{}, 48},
		{"8.2", workload.Header{PHP: "8.2.20"}, 48},
		{"8.2", workload.Header{PHP: "8.2.37"}, 40},
		{"8.2", workload.Header{PHP: "8.2.38", KeyBytes: 40}, 40},
		{"8.2.37", workload.Header{PHP: "8.2.37", KeyBytes: 48}, 48},
		{"8.4", workload.Header{PHP: "8.2.37", KeyBytes: 40}, 48},
		{"8.6", workload.Header{PHP: "8.6.0"}, 48},
	} {
		config := defaults
		config.PHP = directives.MustParseVersion(c.target)
		if r := mustRun(t, &workload.Workload{Header: c.header}, config); r.TableBytes != c.want*16229 {
			t.Errorf("%+v: the table takes %d bytes", c, r.TableBytes)
		}
	}
}

func TestTheJITTakesMemoryBesideEachScript(t *testing.T) {
	const tables = 90_488
	w := twoScripts([2]int64{1_000_000, 1_000_000}, []uint32{10}, nil)
	w.Files[1].JITBytes = 5600 // measured: mostly constant arrays
	plain := mustRun(t, w, defaults).UsedBytes
	for mode, want := range map[int64]int64{0: tables, 1205: tables, 1235: tables + 190_000 + 1900, 1254: tables + 560_000 + 5600} {
		config := defaults
		config.JIT, config.JITMode = true, mode
		r := mustRun(t, w, config)
		if extra := r.UsedBytes - plain; extra != r.JITScriptBytes || extra < want-2 || extra > want {
			t.Errorf("mode %d adds %d bytes and reports %d, want %d", mode, extra, r.JITScriptBytes, want)
		}
	}
}

func TestCountersThatDoNotFitLeaveTheCacheFull(t *testing.T) {
	config := defaults
	config.Memory, config.JIT, config.JITMode = 11<<20, true, 1254
	r := mustRun(t, twoScripts([2]int64{2_000_000, 100}, []uint32{10, 11}, nil), config)
	if !r.FullAtEnd || r.Entries != 1 || r.OOMRestarts != 0 || r.FreeBytes != 0 {
		t.Errorf("%+v", r.Counters)
	}
}

func TestACacheFullOfRootTracesDoesNotStart(t *testing.T) {
	config := defaults
	config.Memory, config.JIT, config.JITRootTraces = 64<<20, true, 1_000_000
	if _, err := Prepare(&workload.Workload{}).Run(t.Context(), config); err == nil {
		t.Error("84 MB of tables fitted into 64 MB")
	}
}
