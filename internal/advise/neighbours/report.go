// Package neighbours runs the models of the caches next to OPcache and APCu, and puts their results into words.
//
// Each forecast is its command's JSON document, and its Report method gives the same in a shape common to all.
package neighbours

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

const textWidth = 98 // with a bullet, 100 columns

// Report is ready to show. Its text is as it came, so whoever prints it must escape it.
type Report struct {
	Title          string
	Summary        string
	Table          render.Table // a row for each candidate
	Details        []Detail
	Recommendation Recommendation
	Notes          []string // what the model assumes, and what it was checked against

	figures render.Table // Table with JSON names and plain numbers, for CSV
}

// Detail is a further table.
type Detail struct {
	Caption string
	Table   render.Table
}

// Recommendation is advice in words, with the settings to change if there are any.
type Recommendation struct {
	Reason   string            `json:"reason"`
	Settings map[string]string `json:"settings"`
	Lines    []string          `json:"lines"` // the settings as they are written in their file
}

func recommendINI(reason string, settings map[string]string) Recommendation {
	r := Recommendation{Reason: reason, Settings: map[string]string{}, Lines: []string{}}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		r.Settings[name] = settings[name]
		r.Lines = append(r.Lines, name+"="+settings[name])
	}
	return r
}

// Caveats gives the notes.
func (r Report) Caveats() []string { return r.Notes }

// Write prints the report as text or Markdown, or its main table as CSV.
func (r Report) Write(w io.Writer, format render.Format) error {
	if format == render.FormatCSV {
		return r.figures.Write(w, format)
	}
	title, paragraph := r.Title, func(text string) string { return words.Wrap(words.Safe(text), textWidth, "") }
	if format == render.FormatMarkdown {
		title, paragraph = "## "+r.Title, render.Markdown
	}
	fmt.Fprintf(w, "%s\n\n", title)
	for _, detail := range append([]Detail{{r.Summary, r.Table}}, r.Details...) {
		fmt.Fprintf(w, "%s\n\n", paragraph(detail.Caption))
		if err := detail.Table.Write(w, format); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "%s\n\n", paragraph("Recommendation: "+r.Recommendation.Reason))
	for _, line := range r.Recommendation.Lines {
		fmt.Fprintf(w, "    %s\n", words.Safe(line))
	}
	if len(r.Recommendation.Lines) > 0 {
		fmt.Fprintln(w)
	}
	for _, note := range r.Notes {
		fmt.Fprintf(w, "- %s\n", strings.ReplaceAll(paragraph(note), "\n", "\n  "))
	}
	return nil
}

func settingsOf(values directives.Values, names ...string) map[string]string {
	settings := map[string]string{}
	for _, name := range names {
		if values.Has(name) {
			settings[name] = values.Text(name)
		}
	}
	return settings
}
