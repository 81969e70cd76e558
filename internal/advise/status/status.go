// Package status judges a reading of a running server.
package status

import (
	"context"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// Report is the result of the status command.
type Report struct {
	*live.Status
	verdict.Result
	Findings []rules.Finding `json:"findings"`
}

// Judge gives the verdict on a reading, and the findings.
func Judge(ctx context.Context, reading *live.Status, options Options) (Report, error) {
	result, err := verdict.Judge(ctx, verdict.Input{Reading: reading, Config: options.Files, Target: options.Given})
	if err != nil {
		return Report{}, err
	}
	options.Verdict = &result
	return Report{reading, result, words.List(Findings(reading, options))}, nil
}

// NeedsLists reports whether the list of scripts could sharpen the advice. Listing them costs the server a little, so
// a cache with room to spare is spared that.
func (r Report) NeedsLists() bool { return r.OPcache != nil && (!r.Healthy || len(r.Changes) > 0) }

// WhyJITIsOff completes the sentence "The JIT is off: ". It is empty if the JIT is on, or if the reading does not say.
func WhyJITIsOff(reading *live.Status) string {
	figures := figuresOf(reading)
	figures.Started, figures.InPool = runningValues(reading)
	return figures.WhyJITIsOff(reading.Target)
}
