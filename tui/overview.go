package tui

import (
	"fmt"
	"slices"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/rules"
)

type overviewScreen struct {
	*model
	pager
}

func (*overviewScreen) title() string { return "Overview" }

func (s *overviewScreen) actions() []action {
	next := on("i", s.nextInstallation).shown("i", "next installation").needs(len(s.draft.Installations) > 1, "there is only one installation")
	return append(s.scrolling(), next)
}

// draw puts the answer first. The panels, the chart and the inputs follow as far as there is room.
func (s *overviewScreen) draw(width, height int) []line {
	findings := s.findings()
	lines := slices.Concat(s.drawVerdict(findings, width), s.drawAdvice(width))
	if len(findings) > 0 || s.in.HasFiles() || s.watch.value.Status != nil { // "No findings" is said only of what was read
		lines = append(lines, drawWorst(findings, width, max(height/7, 3))...)
	}
	facts := s.drawInputs(width, height)
	room := height - len(lines)
	if room >= 30 {
		room = (room - len(facts)) * 2 / 5
	}
	lines = append(lines, s.drawPanels(width, max(room-1, 7))...)
	if room := height - len(lines) - len(facts); room >= leastChartHeight {
		lines = append(lines, s.drawChart(width, room)...)
	}
	return s.window(append(lines, facts...), height)
}

func toneStyle(tone render.Tone) lipgloss.Style {
	return map[render.Tone]lipgloss.Style{render.Good: good, render.Unsure: risky, render.Bad: bad}[tone].Bold(true)
}

func (s *overviewScreen) verdict(findings []rules.Finding) render.Verdict {
	w := s.watch.value
	switch advice := s.advice(); {
	case w.Lost != nil:
		return render.Verdict{Tone: render.Bad, Text: "No verdict: the server does not answer. Trying again.", Details: []string{sentence(w.Lost.Error())}}
	case advice != nil:
		return page.Verdict(advice.Tuning)
	case s.in.Server != nil:
		return render.Verdict{Text: "Reading the server…"}
	case s.traffic.err != nil:
		return render.Verdict{Tone: render.Bad, Text: "No verdict: the traffic cannot be read.", Details: []string{sentence(s.traffic.err.Error())}}
	case s.tuning.settled(s.draft):
		return render.Verdict{Tone: render.Bad, Text: "No verdict: " + s.tuning.err.Error()}
	case s.in.HasTraffic():
		return render.Verdict{Text: "No verdict yet: replaying the traffic…"}
	case !s.in.HasFiles() && !s.draft.Staged():
		v := render.Verdict{Text: "Nothing to judge yet: give a path, --log, --trace or --fcgi, or try --demo."}
		if s.in.NoServer != nil {
			v.Details = []string{sentence(s.in.NoServer.Error())}
		}
		return v
	}
	return page.FindingsVerdict(findings)
}

func (s *overviewScreen) drawVerdict(findings []rules.Finding, width int) []line {
	v := s.verdict(findings)
	lines := wrap(toneStyle(v.Tone), v.Text, width)
	for _, detail := range v.Details {
		lines = append(lines, wrap(normal, detail, width)...)
	}
	return lines
}

func (s *overviewScreen) drawAdvice(width int) []line {
	advice := s.advice()
	if advice == nil || len(advice.Changes) == 0 {
		return nil
	}
	title := "Advice (t stages it)"
	if s.in.Server != nil && s.draft.Staged() {
		title = "Advice for the running server, which does not have the staged changes"
	}
	lines := []line{heading(title, width)}
	for _, change := range advice.Changes {
		row := plain(change.Name).fit(33) + plain(change.From) + " → " + paint(good.Bold(true), change.To)
		if width >= 120 {
			lines = append(lines, hang(row.fit(max(row.width()+2, 52)), muted, change.Reason, width)...)
		} else {
			lines = append(lines, row)
		}
	}
	return lines
}

// drawWorst shows the worst finding whole, and the next ones in a line each.
func drawWorst(findings []rules.Finding, width, most int) []line {
	title := report.Tally(findings)
	if len(findings) > most {
		title += " (2 shows all)"
	}
	lines := []line{heading(title, width)}
	for i, f := range findings[:min(len(findings), most)] {
		if i == 0 {
			lines = append(lines, hang(severityLabel(f), normal, findingText(f), width)...)
		} else {
			lines = append(lines, findingRow(f, normal, width))
		}
	}
	return lines
}

func (s *overviewScreen) drawChart(width, height int) []line {
	switch w := s.watch.value; {
	case w.Status != nil && s.in.Polls():
		return drawHistory(w, width, height)
	case s.forecast.current(s.draft):
		return drawCourse("Forecast over time", s.forecast.value.Course, width, height)
	}
	return nil
}

func (s *overviewScreen) drawInputs(width, height int) []line {
	d := s.draft
	lines := []line{heading("Inputs", width)}
	if reading := s.watch.value.Status; reading != nil {
		text := reading.Address
		if len(s.in.Others) > 0 {
			text += fmt.Sprintf(" (one of %d servers; n shows the next)", len(s.in.Others)+1)
		}
		lines = append(lines, labelled("Server", text, width)...)
	}
	lines = append(lines, labelled("Target", d.Subject(), width)...)
	if assumed := d.Assumed(); len(assumed) > 0 && s.in.Server == nil {
		lines = append(lines, labelled("Assumed", joined(assumed), width)...)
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
		return "the settings are those that the server runs with"
	case !s.in.HasFiles():
		return "none, so PHP's defaults. Give the path of a php.ini or a folder."
	}
	files := d.Files()
	text := joined(files[:min(len(files), max(most, 1))])
	if len(files) > max(most, 1) {
		text += fmt.Sprintf(" and %d more", len(files)-max(most, 1))
	}
	if len(d.Installations) > 1 {
		text += fmt.Sprintf(" (one of %d installations)", len(d.Installations))
	}
	return text
}
