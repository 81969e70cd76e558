package progress

import (
	"strings"
	"testing"
	"time"
)

func TestBarWaitsDrawsAndErases(t *testing.T) {
	var out strings.Builder
	start := time.Unix(0, 0)
	b := bar{out: &out, label: "Reading", due: start.Add(quietStart)}
	b.update(start, 1, 10)
	b.update(start.Add(time.Second), 5, 10)
	b.update(start.Add(time.Second), 6, 10)
	b.update(start.Add(2*time.Second), 2048, 0)
	b.update(start.Add(2*time.Second), 10, 10)
	want := "|Reading [###############---------------] 50%|Reading 2 KB|"
	if got := strings.ReplaceAll(out.String(), "\r\x1b[K", "|"); got != want {
		t.Errorf("got %s", got)
	}
}
