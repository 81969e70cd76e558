package forecast

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/tune"
)

// Tuning is the result of the tune command.
type Tuning struct {
	Basis
	Current     Outcome       `json:"current"`
	Recommended Outcome       `json:"recommended"`
	Changes     []tune.Change `json:"changes"`
	Lines       []string      `json:"lines"` // the changes as php.ini lines
	Needs       []tune.Need   `json:"needs"`
	Remarks     []string      `json:"remarks"`
}

// Tune searches from the given settings, which are usually the session's Current.
func (s *Session) Tune(ctx context.Context, from directives.Values, options tune.Options) (Tuning, error) {
	current := s.Candidate(from)
	options.Doubted = doubted
	advice, err := tune.Run(ctx, s.Simulator, current, options)
	if err != nil {
		return Tuning{}, err
	}
	t := Tuning{Basis: s.Basis(), Current: s.Outcome(current, advice.Current), Recommended: s.Outcome(advice.Candidate, advice.Recommended),
		Changes: words.List(advice.Changes), Lines: []string{}, Needs: words.List(advice.Needs), Remarks: words.List(advice.Remarks)}
	t.Current.Name, t.Recommended.Name = "current", "recommended"
	for _, change := range t.Changes {
		t.Current.Settings[change.Name], t.Recommended.Settings[change.Name] = change.From, change.To
		t.Lines = append(t.Lines, iniLine(change.Name, change.To))
	}
	return t, nil
}

// abridged keeps a long value, which the ini lines give whole, from widening a table.
func abridged(value string) string {
	if runes := []rune(value); len(runes) > 28 {
		return string(runes[:25]) + "..."
	}
	return value
}

// Write prints the tuning as text, Markdown or CSV.
func (t Tuning) Write(w io.Writer, format render.Format) error {
	names := t.session.ModelSettings()[:1]
	for _, change := range t.Changes {
		if !slices.Contains(names, change.Name) {
			names = append(names, change.Name)
		}
	}
	if format == render.FormatCSV {
		return t.session.writeCSV(w, names, []Outcome{t.Current, t.Recommended})
	}
	page := page{w, format}
	t.writeInputs(page)
	if err := page.table(t.comparison(names)); err != nil {
		return err
	}
	for _, need := range t.Needs {
		if need.Bytes > 0 {
			page.heading(fmt.Sprintf("%s needs %s. Misses by %s:", engineName(need.Engine), withRange(words.Bytes, need.Bytes, need.Range), need.Setting))
			page.verbatim(plot(need.Curve))
		}
	}
	t.writeAdvice(page)
	notes := slices.Concat(t.Notes, t.Recommended.Notes, t.Current.Notes)
	if t.Current.Refusal != "" {
		notes = append(notes, "With the current settings: "+t.Current.Refusal+".")
	}
	t.writeNotes(page, notes)
	return nil
}

func (t Tuning) comparison(names []string) render.Table {
	table := render.Table{Header: []string{"", "current", "recommended"}}
	for _, name := range names {
		table.Add(name, abridged(t.Current.Settings[name]), abridged(t.Recommended.Settings[name]))
	}
	recommended := t.session.Figures(t.Recommended)
	for i, figure := range t.session.Figures(t.Current) {
		table.Add(figure.Label, figure.Text, recommended[i].Text)
	}
	return table
}

func (t Tuning) writeAdvice(page page) {
	if len(t.Changes) == 0 {
		page.heading("No setting to change.")
	} else {
		page.heading("Set these in php.ini or conf.d, then restart PHP:")
		page.verbatim(t.Lines)
		page.heading("Why")
	}
	for _, change := range t.Changes {
		page.line("- ", fmt.Sprintf("%s: %s.", change.Name, change.Reason))
	}
	if len(t.Remarks) > 0 {
		page.heading("Keep in mind")
	}
	for _, remark := range t.Remarks {
		page.line("- ", remark)
	}
}

func plot(curve []tune.Point) (lines []string) {
	const width = 36
	most := int64(1)
	for _, point := range curve {
		most = max(most, point.Misses)
	}
	for _, point := range curve {
		bar := strings.Repeat("#", int((point.Misses*width+most-1)/most))
		line := fmt.Sprintf("%5d MB  %-*s  %*s", point.MemoryBytes>>20, width, bar, len(words.Count(most)), words.Count(point.Misses))
		if point.Healthy {
			line += "  healthy"
		}
		lines = append(lines, line)
	}
	return lines
}
