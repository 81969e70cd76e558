package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate/workload"
)

// Verdict sums up a draft in one line, and says how grave that is. predicted is nil where there is no forecast.
func (d *Draft) Verdict(findings []rules.Finding, predicted *Candidate) (text string, level rules.Severity) {
	if !d.origin.HasFiles() && !d.origin.HasTraffic() && d.origin.Server == nil && !d.Staged() {
		return "Nothing to judge yet: give a path, --log, --trace or --fcgi", rules.Note
	}
	text = report.Tally(findings)
	for _, f := range findings {
		level = max(level, f.Severity)
	}
	switch {
	case predicted != nil:
		if text += fmt.Sprintf("; the forecast at %s: %s", predicted.Size, predicted.Verdict); predicted.sizes != workload.Measured {
			text += fmt.Sprintf(" (%s sizes)", predicted.sizes)
		}
		if !predicted.Healthy {
			level = max(level, rules.Warning)
		}
	case d.origin.HasTraffic():
		text += "; no forecast yet"
	}
	return text, level
}

// NoAdvice explains a tuning that changes no setting.
func NoAdvice(t forecast.Tuning) string {
	return strings.Join(slices.Concat([]string{"Tune found no setting to change."}, t.Cures, t.Remarks), " ")
}
