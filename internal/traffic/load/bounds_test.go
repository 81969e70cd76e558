package load

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/simulate/workload"
)

func TestATracePastTheUsualBoundsOpensOnRequest(t *testing.T) {
	const trace = `{"type":"header","version":1,"php":"8.2.0","engine":"opcache"}
{"type":"file","path":"/a.php","cached_bytes":1}
{"type":"file","path":"/b.php","cached_bytes":1}
{"type":"get","t":1700000000,"key":"a","bytes":1}
{"type":"get","t":1700000000,"key":"b","bytes":1}
`
	for says, bounds := range map[string]workload.Bounds{
		"more than 1 files":          {Files: 1, Keys: 2, KeyBytes: 2},
		"more than 1 different keys": {Files: 2, Keys: 1, KeyBytes: 2},
		"its keys take more than":    {Files: 2, Keys: 2, KeyBytes: 1},
	} {
		t.Setenv(largeVariable, "")
		_, err := readWithin(t.Context(), strings.NewReader(trace), bounds)
		if err == nil || !strings.Contains(err.Error(), says) || !strings.Contains(err.Error(), largeVariable) {
			t.Errorf("%+v: got %v", bounds, err)
		}
		t.Setenv(largeVariable, "1")
		w, err := readWithin(t.Context(), strings.NewReader(trace), bounds)
		if err != nil || len(w.Files) != 2 || len(w.Keys) != 2 {
			t.Errorf("%+v on request: got %+v, %v", bounds, w, err)
		}
	}
}
