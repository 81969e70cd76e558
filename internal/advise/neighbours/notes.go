package neighbours

import (
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/simulate/workload"
)

// inputNotes tells of the workload's gaps, and of values that PHP does not read as they are written.
func inputNotes(summary load.Summary, candidates []directives.Values) (notes []string) {
	notes = summary.Omissions()
	if summary.Sizes == workload.Measured { // an estimate's notes are about script sizes, which these models do not use
		notes = append(notes, summary.Notes...)
	}
	if slices.Contains(summary.LogFormats, demoFormat) {
		notes = append(notes, "The demo's traffic is generated, not recorded.")
	}
	for _, values := range candidates {
		for _, name := range values.Changed() {
			reading := values.Reading(name)
			if note := name + ": " + reading.Why + "."; reading.Flaw != "" && !reading.Harmless && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}
