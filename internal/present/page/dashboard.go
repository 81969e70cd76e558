package page

import (
	"slices"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/rules"
)

// Dashboard is the report that the dashboard saves: that of tune, with the findings under the verdict. Without a server
// or traffic there is no tuning. staged holds the lines that are not saved yet.
func Dashboard(tuning *forecast.Tuning, findings []rules.Finding, staged []string) render.Document {
	d := render.Document{Blocks: []render.Block{FindingsVerdict(findings)}}
	if tuning != nil {
		d = Tune(*tuning)
	}
	d.Title = "apctune report"
	var inserted []render.Block
	if len(staged) > 0 {
		inserted = append(inserted, render.Heading("Changes that are staged, and not saved yet"), render.Code(staged))
	}
	if len(findings) > 0 {
		inserted = append(inserted, render.Heading("Findings"), render.Findings(findings))
	}
	d.Blocks = slices.Insert(d.Blocks, 1, inserted...)
	return d
}

// Verdict gives the answer of a tuning.
func Verdict(tuning forecast.Tuning) render.Verdict { return verdictBlock(tuning.Result) }

// FindingsVerdict is the answer where only files were read.
func FindingsVerdict(findings []rules.Finding) render.Verdict {
	v := render.Verdict{Tone: render.Good, Text: report.Tally(findings) + " in the settings.",
		Details: []string{"The files cannot show whether the sizes are enough. That takes a running server or a log."}}
	for _, f := range findings {
		v.Tone = max(v.Tone, map[rules.Severity]render.Tone{rules.Warning: render.Unsure, rules.Error: render.Bad}[f.Severity])
	}
	return v
}
