package tui

import (
	"slices"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
)

type liveScreen struct {
	*model
	pager
}

func (*liveScreen) title() string { return "Live" }

func (s *liveScreen) actions() []action { return s.scrolling() }

func (s *liveScreen) draw(width, height int) []line {
	w := s.watch.value
	switch {
	case s.in.Server == nil:
		return wrap(normal, "No server is being watched. Start the dashboard with --fcgi unix:PATH or --fcgi HOST:PORT, from the listen line of a PHP-FPM pool.", width)
	case !s.watch.filled:
		return wrap(muted, "Connecting…", width)
	case w.Status == nil:
		return wrap(bad, "No connection, trying again: "+w.Lost.Error(), width)
	}
	head := wrap(good, "Connected: PHP "+w.Status.Target.PHP.String()+" at "+w.Status.Address+", "+w.Status.Time, width)
	lines := drawGauges(w.Gauges(), width)
	lines = append(lines, drawHistory(w, width, min(max(height/3, 8), 14))...)
	for _, section := range page.Sections(w.Status) {
		lines = append(lines, drawSection(section, width)...)
	}
	lines = append(lines, bullets(w.Status.Notes, width)...)
	if w.Lost != nil {
		head = slices.Concat(wrap(bad, "Connection lost, trying again: "+w.Lost.Error(), width), wrap(risky, "Out of date: the last reading, of "+w.Status.Time, width))
		lines = faded(lines)
	}
	return append(head, s.window(lines, max(height-len(head), 1))...)
}

func drawGauges(gauges []workbench.Gauge, width int) (lines []line) {
	const name, figures = 17, 28
	for _, g := range gauges {
		show, share := words.Count[int64], float64(g.Used)/float64(g.Limit)
		if g.InBytes {
			show = words.Bytes
		}
		lines = append(lines, plain(g.Name).fit(name)+gauge(accent, share, width-name-figures)+
			plain(words.Percent(share)).right(7)+" "+plain(show(g.Used)+" of "+show(g.Limit)))
	}
	return lines
}

func drawHistory(w workbench.Watch, width, height int) (lines []line) {
	if w.Status.OPcache != nil && w.Status.APCu != nil {
		width = width/2 - 1
	}
	if w.Status.OPcache != nil {
		lines = append([]line{heading("OPcache lately", width)}, drawCourse(w.OPcache, width, height)...)
	}
	if w.Status.APCu == nil {
		return lines
	}
	apcu := append([]line{heading("APCu lately", width)}, drawCourse(w.APCu, width, height)...)
	if lines == nil {
		return apcu
	}
	return beside(lines, width+2, apcu)
}

func drawSection(section page.Section, width int) []line {
	lines := []line{heading(section.Title, width)}
	if section.Missing != "" {
		lines = append(lines, wrap(normal, "No figures: "+section.Missing, width)...)
	}
	for _, figure := range section.Figures {
		row := plain(figure.Label).fit(19) + paint(strong, figure.Value).fit(30)
		if width >= 110 { // a narrow screen has no room for the meanings, which apctune status prints
			row += paint(muted, figure.Meaning)
		}
		lines = append(lines, row)
	}
	return lines
}
