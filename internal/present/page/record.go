package page

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/record"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
)

// Recorded is the result of `record` and of `record merge`.
type Recorded struct {
	Trace    string        `json:"trace,omitempty"` // the file, unless it went to standard output
	Workload load.Summary  `json:"workload"`
	Reach    *record.Reach `json:"reach,omitempty"`
}

// Record says what a new trace holds, and what it lacks.
func Record(r Recorded) render.Document {
	document := render.Document{Title: "Recording"}
	document.Add(recordVerdict(r))
	document.Add(WorkloadFigures(r.Workload))
	if r.Reach != nil && r.Reach.Unreached > 0 {
		document.Add(render.Heading("Not reached"), recordGaps(r.Reach))
	}
	document.Add(render.NotesOf(render.Caution, r.Workload.Notes...))
	if r.Trace != "" {
		document.Add(render.Paragraph("To get advice from it:"), render.Code{"apctune tune --trace " + r.Trace})
	}
	return document
}

func recordVerdict(r Recorded) render.Verdict {
	verdict := render.Verdict{Tone: render.Good, Text: "The trace is written.", Details: r.Workload.LowerBounds}
	switch {
	case r.Reach != nil && r.Reach.Unreached > 0:
		verdict.Text = fmt.Sprintf("The trace is a lower bound: %s of the requests could not be reached.", r.Reach.Share(r.Reach.Unreached))
		verdict.Details = slices.DeleteFunc(slices.Clone(r.Workload.LowerBounds), func(reason string) bool { return reason == r.Reach.LowerBound() })
	case len(r.Workload.LowerBounds) > 0:
		verdict.Text = "The trace is a lower bound."
	case r.Reach != nil:
		verdict.Text = "The trace is written. Every request was reached."
	}
	if len(r.Workload.LowerBounds) > 0 {
		verdict.Tone = render.Unsure
	}
	return verdict
}

func recordGaps(reach *record.Reach) (list render.List) {
	for _, gap := range reach.Gaps {
		list = append(list, fmt.Sprintf("%s (%s): %s. Example: %s. What to do: %s.",
			words.Counted(gap.Requests, "request"), reach.Share(gap.Requests), gap.Cause.Describe(), gap.Example, gap.Advice))
	}
	return list
}

// RecorderFiles is the result of `record setup`.
type RecorderFiles struct {
	Folder   string `json:"folder"`
	Recorder string `json:"recorder"`
	Wrapper  string `json:"apcu_wrapper"`
}

// RecordSetup gives the steps of a recording on a running server.
func RecordSetup(files RecorderFiles) render.Document {
	return render.Document{Title: "Recording on a server", Blocks: []render.Block{
		render.Paragraph("1. To record scripts, set auto_prepend_file to this file, and reload PHP-FPM:"),
		render.Code{files.Recorder},
		render.Paragraph("To record APCu, require this file, and call APCu through it as its first lines show:"),
		render.Code{files.Wrapper},
		render.Paragraph("2. Let the site run through its usual work."),
		render.Paragraph("3. Make the trace. Do that as root, because each worker's files are private:"),
		render.Code{"apctune record merge " + files.Folder + " --output trace.jsonl"},
		render.Paragraph("4. Undo step 1 before you delete the folder: PHP fails on a missing auto_prepend_file."),
	}}
}
