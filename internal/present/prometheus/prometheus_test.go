package prometheus

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

func TestPrometheusEscapesLabels(t *testing.T) {
	var out strings.Builder
	Write(&out, &live.Status{Address: "unix:/a\"b\\c\n\xff"}, true, []rules.Finding{{Severity: rules.Warning}})
	if want := `apctune_findings{address="unix:/a\"b\\c\n` + "\uFFFD" + `",severity="warning"} 1`; !strings.Contains(out.String(), want+"\n") {
		t.Errorf("got\n%s", &out)
	}
}
