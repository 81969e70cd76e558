package tui

import (
	"slices"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/present/page"
)

func drawReport(r page.Neighbour, width int) []line {
	// Candidates stand side by side, as in the main view.
	sideways := make([][]string, len(r.Table.Header))
	for _, row := range append([][]string{r.Table.Header}, r.Table.Rows...) {
		for i, cell := range row {
			sideways[i] = append(sideways[i], cell)
		}
	}
	lines := slices.Concat(wrap(normal, r.Summary, width), grid(sideways, width, func(_, column int) lipgloss.Style { return mutedIf(column == 0) }),
		[]line{heading("Recommendation", width)}, wrap(normal, sentence(r.Recommendation.Reason), width))
	for _, setting := range r.Recommendation.Lines {
		lines = append(lines, hang("  ", good, setting, width)...)
	}
	for _, detail := range r.Details {
		lines = slices.Concat(lines, []line{""}, wrap(normal, detail.Caption, width),
			grid(append([][]string{detail.Table.Header}, detail.Table.Rows...), width, func(row, _ int) lipgloss.Style { return mutedIf(row == 0) }))
	}
	return slices.Concat(lines, []line{heading("Notes", width)}, bullets(r.Notes, width))
}

func mutedIf(isLabel bool) lipgloss.Style {
	if isLabel {
		return muted
	}
	return normal
}
