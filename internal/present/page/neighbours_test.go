package page

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/simulate/workload"
)

func TestTenantNamesStayText(t *testing.T) {
	w := &workload.Workload{
		Files:  []workload.File{{Path: "/a/index.php", SourceBytes: 1 << 20}},
		Routes: []workload.Route{{Host: "\x1b[2Jx|*y*", Files: []uint32{0}}, {Host: "b", Files: []uint32{0}}},
		Events: []workload.Event{{Kind: workload.Request}},
	}
	for format, want := range map[render.Format]string{
		render.FormatText: `\x1b[2Jx|*y*`, render.FormatMarkdown: `\\x1b\[2Jx\|\*y\*`, render.FormatCSV: "mode,compile_ms,",
	} {
		var out strings.Builder
		if err := CGIReport(neighbours.CGI(w)).Document().Write(&out, render.Options{Format: format}); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s (%v):\n%s", format, want, err, out.String())
		}
	}
}
