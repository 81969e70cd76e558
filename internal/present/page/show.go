package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
	"github.com/apctune/apctune/internal/words"
)

// Show gives each installation's settings, then its faults and the lines that do nothing.
func Show(report *show.Report) render.Document {
	var d render.Document
	for _, in := range report.Installations {
		d.Add(render.Part(installationTitle(in)))
		if len(in.Assumed) > 0 {
			d.Add(render.Paragraph("Assumed: " + strings.Join(in.Assumed, ", ")))
		}
		settings := shownSettings(slices.Concat(report.Settings, report.Overrides), in.Name)
		unplaced := shownSettings(report.Unplaced, in.Name)
		d.Add(settings)
		if len(unplaced.Rows) > 0 {
			d.Add(render.Heading("Set where apctune cannot tell whether PHP gets them"), unplaced)
		} else if len(settings.Rows) == 0 {
			d.Add(render.Paragraph("No cache setting is changed. --all lists the defaults."))
		}
		d.Add(shownLines("Faults", slices.Concat(report.SyntaxErrors, report.OtherFaults), in.Name)...)
		d.Add(shownLines("Lines that do nothing", report.NoEffect, in.Name)...)
	}
	return d
}

func installationTitle(in show.Installation) string {
	title := in.Name
	if more := len(in.Files) - 1; more > 0 {
		title += " and " + words.Counted(more, "more file")
	}
	if in.Fragment {
		title += " (other files may set more)"
	}
	return title
}

func shownSettings(settings []show.Setting, installation string) render.Table {
	table := render.Table{Header: []string{"setting", "written", "taken as", "from"}}
	for _, s := range settings {
		if s.Installation != installation {
			continue
		}
		origin := fmt.Sprintf("%s:%d", s.File, s.Line)
		if s.File == "" {
			origin = "default"
		} else if s.Context != "" {
			origin += fmt.Sprintf(" (%s %s)", s.Layer, strings.TrimPrefix(s.Context, s.File+" > "))
		}
		table.Add(s.Name, cutToCell(s.Written), cutToCell(s.Meaning), origin)
	}
	return table
}

func cutToCell(text string) string {
	const width = 48
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return text
}

func shownLines(heading render.Heading, lines []show.Line, installation string) []render.Block {
	var list render.List
	for _, l := range lines {
		if l.Installation != installation {
			continue
		}
		if l.Name != "" {
			l.Message = cutToCell(l.Name) + ": " + l.Message
		}
		list = append(list, fmt.Sprintf("%s:%d: %s", l.File, l.Line, l.Message))
	}
	if len(list) == 0 {
		return nil
	}
	return []render.Block{heading, list}
}
