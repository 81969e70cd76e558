package tui

import (
	"fmt"
	"math"
)

// position is a place among some rows: the first one shown of a page, or the cursor of a list.
type position struct {
	at   int
	last int // as it was when last drawn, like page
	page int
}

func (p *position) movement(label string) []action {
	move := func(keys string, by int) action {
		return on(keys, func() { p.at = max(min(p.at+by, p.last), 0) }).readOnly()
	}
	return []action{
		move("down j", 1).shown("↑↓", label).when(p.last > 0), move("up k", -1),
		move("pgdown ctrl+d ctrl+f", p.page), move("pgup ctrl+u ctrl+b", -p.page), move("end G", math.MaxInt32), move("home g", -math.MaxInt32),
	}
}

// pager scrolls lines that may not fit.
type pager struct{ position }

func (p *pager) scrolling() []action { return p.movement("scroll") }

func (p *pager) window(lines []line, height int) []line {
	p.last, p.page = max(len(lines)-height, 0), height-1
	p.at = min(p.at, p.last)
	shown := padded(lines[p.at:], height)
	if p.at < p.last {
		shown[height-1] = paint(muted, fmt.Sprintf("↓ %d more lines", p.last-p.at+1))
	}
	return shown
}

// list is rows with a cursor and a filter.
type list struct {
	position
	top    int
	query  string
	search *prompt
}

// cursor gives the chosen one of n rows, or -1 if there are none.
func (l *list) cursor(n int) int {
	l.last = max(n-1, 0)
	l.at = min(l.at, l.last)
	return min(l.at, n-1)
}

func (l *list) browsing(m *model, verb string) []action {
	filter := func(text string) { l.query, l.at = text, 0 }
	return append(l.movement("move"),
		on("/", func() {
			l.search = &prompt{purpose: "keep", typed: filter, more: func() []action {
				return []action{on("down", func() { l.at++ }).shown("↑↓", "move"), on("up", func() { l.at = max(l.at-1, 0) })}
			}}
			m.open(l.search, l.query)
		}).shown("/", verb),
		on("esc", func() { filter("") }).shown("esc", "show all").when(l.query != ""))
}

// caption says what the list holds, or shows the filter.
func (l *list) caption(m *model, summary string, shown, all, width int) line {
	count := paint(muted, fmt.Sprintf("  %d of %d", shown, all))
	switch {
	case m.prompt != nil && m.prompt == l.search:
		return "/" + l.search.draw(width-count.width()-1) + count
	case l.query != "":
		return "/" + plain(l.query).clip(width-count.width()-1) + count
	}
	return plain(summary)
}

// rows draws the rows that are in view, each after a two-cell mark of the cursor.
func (l *list) rows(n, height int, draw func(i int, chosen bool) line) (lines []line) {
	at := l.cursor(n)
	l.page = height
	l.top = max(min(l.top, at, n-height), at-height+1, 0)
	for i := l.top; i < min(l.top+height, n); i++ {
		mark := spaces(2)
		switch {
		case i == at:
			mark = paint(selected, "> ")
		case i == l.top && i > 0:
			mark = paint(muted, "↑ ")
		case i == l.top+height-1 && i < n-1:
			mark = paint(muted, "↓ ")
		}
		lines = append(lines, mark+draw(i, i == at))
	}
	return padded(lines, height)
}
