package neighbours

import (
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// Omissions tells of the log lines that were left out, if there are any.
func Omissions(summary load.Summary) []string {
	if summary.SkippedLines == 0 {
		return nil
	}
	return []string{words.Counted(summary.SkippedLines, "line") + " of the log could not be read, the first at " + summary.FirstSkipped}
}

// inputNotes tells of the workload's gaps, and of values that PHP does not read as they are written.
func inputNotes(summary load.Summary, candidates []directives.Values) (notes []string) {
	notes = Omissions(summary)
	if summary.Sizes == workload.Measured { // an estimate's notes are about script sizes, which these models do not use
		notes = append(notes, summary.Notes...)
	}
	if slices.Contains(summary.LogFormats, demoFormat) {
		notes = append(notes, "The demo's traffic is generated, not recorded.")
	}
	for _, values := range candidates {
		for _, name := range values.Changed() {
			reading := values.Reading(name)
			note := name + ": " + reading.Why + "."
			if reading.Flaw != "" && !reading.Harmless && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}
