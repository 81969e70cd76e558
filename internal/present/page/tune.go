package page

import (
	"slices"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/simulate/tune"
)

// Tune gives the verdict, the lines to copy, and then the evidence.
func Tune(t forecast.Tuning) render.Document {
	names := []string{tune.SizeSetting(t.Engines[0])}
	for _, change := range t.Changes {
		if !slices.Contains(names, change.Name) {
			names = append(names, change.Name)
		}
	}
	doc := render.Document{Title: "Cache advice", Data: outcomeData(t.Basis, names, t.Current, t.Recommended)}
	doc.Add(verdictBlock(t.Result))
	doc.Add(adviceBlocks(t.Result)...)
	evidence := adviceCharts(t.Result)
	// Beside a reading, a replay of the current settings would only be a second opinion.
	if t.HasTraffic && !t.Observed {
		evidence = slices.Insert(evidence, 0, render.Block(beforeAndAfter(t, names)))
	}
	if t.Healthy && len(t.Changes) == 0 {
		evidence = []render.Block{render.More(evidence)}
	}
	doc.Add(evidence...)
	doc.Add(sitesBlock(t.Sites), basisFigures(t.Basis), basisNotes(t.Basis, slices.Concat(t.Recommended.Notes, t.Current.Notes)...))
	return doc
}

func beforeAndAfter(t forecast.Tuning, names []string) render.Table {
	outcomes := []forecast.Outcome{t.Current}
	if len(t.Changes)+len(t.Cures) > 0 {
		outcomes = append(outcomes, t.Recommended)
	}
	table := render.Table{Header: []string{""}}
	for _, name := range names {
		table.Add(name)
	}
	for _, figure := range OutcomeFigures(t.Basis, t.Current) {
		table.Add(figure.Label)
	}
	for _, o := range outcomes {
		table.Header = append(table.Header, o.Name)
		for i, name := range names {
			table.Rows[i] = append(table.Rows[i], abridged(o.Settings[name]))
		}
		for i, figure := range OutcomeFigures(t.Basis, o) {
			table.Rows[len(names)+i] = append(table.Rows[len(names)+i], figure.Value)
		}
	}
	return table
}

// abridged keeps a long value, which the ini lines give whole, from widening a table.
func abridged(value string) string {
	if runes := []rune(value); len(runes) > 28 {
		return string(runes[:25]) + "..."
	}
	return value
}
