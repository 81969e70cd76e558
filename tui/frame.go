package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/words"
)

// Below this size no screen can be read.
const leastWidth, leastHeight = 40, 12

func (m *model) View() string {
	var lines []line
	if m.width < leastWidth || m.height < leastHeight {
		lines = wrap(normal, fmt.Sprintf("Enlarge the window to %dx%d or more. q quits.", leastWidth, leastHeight), m.width)
		if m.question != nil {
			lines = m.status()
		}
	} else {
		status := m.status()
		status = status[:min(len(status), m.height/4)]
		height := m.height - len(status) - 2
		lines = slices.Concat([]line{m.tabs()}, padded(m.body(height), height), status, []line{m.footer()})
	}
	rows := make([]string, min(len(lines), m.height))
	for i := range rows {
		rows[i] = string(lines[i].clip(m.width))
	}
	return strings.Join(rows, "\n")
}

func (m *model) body(height int) []line {
	switch {
	case m.help != nil:
		return m.help.draw(m.width, height)
	case m.draft == nil:
		return nil
	}
	return m.screen.draw(m.width, height)
}

func (m *model) tabs() line {
	names := make([]string, len(m.screens))
	for i, s := range m.screens {
		names[i] = fmt.Sprint(i + 1)
		if m.width >= 76 || s == m.screen {
			names[i] += " " + s.title()
		}
	}
	tabs := choices(names, slices.Index(m.screens, m.screen))
	if name := paint(strong, "apctune") + " "; name.width()+tabs.width() <= m.width {
		tabs = name + tabs
	}
	if m.in.Name != "" && tabs.width()+len(m.in.Name) < m.width {
		tabs += paint(muted, m.in.Name).right(m.width - tabs.width())
	}
	return tabs
}

// choices marks one of some names with brackets.
func choices(names []string, chosen int) (row line) {
	for i, name := range names {
		if i == chosen {
			row += paint(selected, "["+name+"]")
		} else {
			row += " " + plain(name) + " "
		}
	}
	return row
}

// status is the rule above the footer, which carries any message, or a question.
func (m *model) status() []line {
	var right line
	if m.draft != nil && m.draft.Staged() {
		right = " " + paint(risky, words.Counted(m.draft.StagedCount(), "change")+" staged")
	}
	left := m.activity()
	switch {
	case m.question != nil:
		return wrap(risky.Bold(true), m.question.text+" (y/n)", m.width)
	case m.notice.isFault:
		return wrap(bad, "Not done: "+strings.TrimSuffix(m.notice.text, ".")+".", m.width)
	case m.notice.text != "":
		left = paint(good, m.notice.text)
		if left.width()+right.width() > m.width {
			return wrap(good, m.notice.text, m.width)
		}
	}
	if left != "" {
		left += " "
	}
	return []line{left + rule(m.width-left.width()-right.width()) + right}
}

// footer keeps the last two hints, help and quit, where there is no room for all.
func (m *model) footer() line {
	var hints []string
	for _, a := range m.actions() {
		help := a.Help()
		if a.Enabled() && help.Key != "" {
			hints = append(hints, string(paint(accent, help.Key)+" "+plain(help.Desc)))
		}
	}
	for {
		if row := line(strings.Join(hints, "  ")); row.width() <= m.width || len(hints) <= 2 {
			return row
		}
		hints = slices.Delete(hints, len(hints)-3, len(hints)-2)
	}
}
