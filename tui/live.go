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
		return wrap(normal, "No server is being watched. Start the dashboard with no arguments on the server, or with --fcgi, --exec or --url.", width)
	case !s.watch.filled:
		return wrap(muted, "Connecting…", width)
	case w.Status == nil:
		return wrap(bad, "No connection, trying again: "+w.Lost.Error(), width)
	}
	head := wrap(good, "Connected: PHP "+w.Status.Target.PHP.String()+" at "+w.Status.Address+", "+w.Status.Time, width)
	lines := drawGauges(w.Gauges(), width)
	if s.in.Polls() {
		lines = append(lines, drawHistory(w, width, height*2/5)...)
	}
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

// drawGauges gives up the amounts, and keeps the shares, where it is narrow.
func drawGauges(gauges []workbench.Gauge, width int) (lines []line) {
	const nameWidth, shareWidth, amountWidth = 17, 7, 21
	for _, g := range gauges {
		show, share, style := words.Count[int64], float64(g.Used)/float64(g.Limit), accent
		if g.InBytes {
			show = words.Bytes
		}
		if share >= 0.9 {
			style = bad
		}
		amount := (" " + plain(show(g.Used)+" of "+show(g.Limit))).fit(amountWidth)
		if width < nameWidth+shareWidth+amountWidth+10 {
			amount = (" " + paint(muted, show(g.Limit))).fit(8)
		}
		bar := gauge(style, share, width-nameWidth-shareWidth-amount.width())
		lines = append(lines, plain(g.Name).fit(nameWidth)+bar+plain(words.Percent(share)).right(shareWidth)+amount)
	}
	return lines
}

func drawHistory(w workbench.Watch, width, height int) (lines []line) {
	usesAPCu := w.Status.APCu != nil && (w.Status.APCu.Entries > 0 || w.Status.OPcache == nil)
	if w.Status.OPcache != nil && usesAPCu {
		width = width/2 - 1
	}
	if w.Status.OPcache != nil {
		lines = drawCourse("OPcache lately", w.OPcache, width, height)
	}
	if !usesAPCu {
		return lines
	}
	apcu := drawCourse("APCu lately", w.APCu, width, height)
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
