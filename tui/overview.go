package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/rules"
)

type overviewScreen struct {
	*model
	pager
}

func (*overviewScreen) title() string { return "Overview" }

func (s *overviewScreen) actions() []action {
	return append(s.scrolling(), on("i", s.nextInstallation).shown("i", "next installation").when(len(s.draft.Installations) > 1))
}

func (s *overviewScreen) draw(width, height int) []line {
	findings := s.findings()
	top := slices.Concat([]line{s.verdict(findings)}, s.target(width, height), s.forecastAndMemory(width))
	rest := s.worst(findings, width, max(height-len(top), 4))
	if room := height - len(top) - len(rest) - 1; room >= 8 && s.forecast.current(s.draft) {
		top = slices.Concat(top, []line{heading("Over time", width)}, drawCourse(s.forecast.value.Course, width, min(room, 26)))
	}
	return s.window(slices.Concat(top, rest), height)
}

func (s *overviewScreen) verdict(findings []rules.Finding) line {
	var candidate *workbench.Candidate
	if s.forecast.current(s.draft) {
		candidate = new(s.forecast.value.Draft())
	}
	text, level := s.draft.Verdict(findings, candidate)
	style := good
	if level > rules.Note {
		style = severityStyle(level)
	}
	return paint(muted, "Verdict").fit(labelWidth) + paint(style.Bold(true), text)
}

func (s *overviewScreen) target(width, height int) []line {
	d := s.draft
	lines := labelled("Target", d.Subject(), width)
	if assumed := d.Assumed(); len(assumed) > 0 {
		lines = append(lines, labelled("Assumed", strings.Join(assumed, "; "), width)...)
	}
	lines = append(lines, labelled("Files", s.files(height/12), width)...)
	for _, err := range d.Skipped {
		lines = append(lines, labelled("Skipped", err.Error(), width)...)
	}
	if s.traffic.filled {
		for _, fact := range page.WorkloadFigures(s.traffic.value.Summary) {
			lines = append(lines, labelled(fact.Label, fact.Value, width)...)
		}
	}
	return lines
}

func (s *overviewScreen) files(most int) string {
	d := s.draft
	switch {
	case s.in.Demo && len(s.in.Ini) == 0:
		return "the demo's php.ini"
	case !s.in.HasFiles() && s.watch.value.Status != nil:
		return "none: these are the settings that the server runs with"
	case !s.in.HasFiles():
		return "none, so PHP's defaults. Give the path of a php.ini or a folder."
	}
	files := d.Files()
	text := strings.Join(files[:min(len(files), most)], ", ")
	if len(files) > most {
		text += fmt.Sprintf(" and %d more", len(files)-most)
	}
	if len(d.Installations) > 1 {
		text += fmt.Sprintf(" (one of %d installations)", len(d.Installations))
	}
	return text
}

func (s *overviewScreen) forecastAndMemory(width int) []line {
	left := min(width*9/20, 48)
	right := width - left - 2
	figures, memory := s.whyNoTraffic(left), bullets(s.draft.Reserved(), right)
	if figures == nil {
		figures = drawResult(&s.forecast, s.draft, left, func(f workbench.Forecast) (lines []line) {
			for _, figure := range f.Draft().Figures {
				lines = append(lines, hang(paint(muted, figure.Label).fit(15), normal, figure.Value, left)...)
			}
			return lines
		})
	}
	if s.forecast.current(s.draft) && len(s.forecast.value.Draft().Memory) > 0 {
		memory = drawShares(s.forecast.value.Draft(), right)
	}
	return beside(append([]line{heading("Forecast", left)}, figures...), left+2, append([]line{heading("Where the memory goes", right)}, memory...))
}

func drawShares(c workbench.Candidate, width int) (lines []line) {
	const name, size = 18, 9
	for _, share := range c.Memory {
		lines = append(lines, plain(share.Use).fit(name)+plain(words.Bytes(share.Bytes)).right(size)+" "+
			gauge(accent, float64(share.Bytes)/float64(c.MemoryBytes), width-name-size-1))
	}
	return lines
}

func (s *overviewScreen) worst(findings []rules.Finding, width, height int) []line {
	lines := []line{heading(report.Tally(findings), width)}
	for _, f := range findings[:min(len(findings), height-1, 10)] {
		lines = append(lines, findingRow(f, normal, width))
	}
	return lines
}
