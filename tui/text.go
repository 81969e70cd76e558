package tui

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/lipgloss/table"
	"github.com/charmbracelet/x/ansi"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// line is one row of the screen, safe to print. Text from outside becomes a line only through paint, wrap or grid.
type line string

// Each colour has a contrast of about 4:1 or more on white and on black. So there is no need to ask the terminal
// for its background, which takes five seconds where it does not answer.
var (
	normal   = lipgloss.NewStyle()
	strong   = normal.Bold(true)
	muted    = normal.Foreground(lipgloss.Color("244"))
	accent   = normal.Foreground(lipgloss.Color("32"))
	good     = normal.Foreground(lipgloss.Color("29"))
	risky    = normal.Foreground(lipgloss.Color("130"))
	bad      = normal.Foreground(lipgloss.Color("160"))
	selected = accent.Bold(true)
)

func severityStyle(s rules.Severity) lipgloss.Style {
	return map[rules.Severity]lipgloss.Style{rules.Error: bad, rules.Warning: risky, rules.Note: muted}[s]
}

func paint(style lipgloss.Style, text string) line { return line(style.Render(words.Safe(text))) }

func plain(text string) line { return line(words.Safe(text)) }

func spaces(n int) line { return line(strings.Repeat(" ", max(n, 0))) }

func (l line) width() int { return ansi.StringWidth(string(l)) }

func (l line) clip(width int) line { return line(ansi.Truncate(string(l), max(width, 0), "…")) }

// fit cuts or pads to exactly the width.
func (l line) fit(width int) line {
	l = l.clip(width)
	return l + spaces(width-l.width())
}

// fitEnd is fit for a path, whose end matters most.
func (l line) fitEnd(width int) line {
	if excess := l.width() - width; excess > 0 {
		l = line(ansi.TruncateLeft(string(l), excess+1, "…"))
	}
	return l.fit(width)
}

func (l line) right(width int) line { return spaces(width-l.width()) + l }

func wrap(style lipgloss.Style, text string, width int) (lines []line) {
	width = max(width, 1)
	for row := range strings.SplitSeq(ansi.Hardwrap(words.Wrap(words.Safe(text), width, ""), width, true), "\n") {
		lines = append(lines, line(style.Render(row)))
	}
	return lines
}

// hang wraps text beside a label.
func hang(label line, style lipgloss.Style, text string, width int) []line {
	return beside([]line{label}, label.width(), wrap(style, text, width-label.width()))
}

const labelWidth = 10

func labelled(label, text string, width int) []line {
	return hang(paint(muted, label).fit(labelWidth), normal, text, width)
}

func bullets(texts []string, width int) (lines []line) {
	for _, text := range texts {
		lines = append(lines, hang("- ", normal, text, width)...)
	}
	return lines
}

func heading(title string, width int) line {
	text := paint(strong, title) + " "
	return text + rule(width-text.width())
}

func rule(width int) line { return paint(muted, strings.Repeat("─", max(width, 0))) }

// beside puts two blocks next to each other.
func beside(left []line, leftWidth int, right []line) []line {
	lines := padded(left, max(len(left), len(right)))
	for i, row := range right {
		lines[i] = lines[i].fit(leftWidth) + row
	}
	return lines
}

// padded cuts or extends a block to exactly the height.
func padded(lines []line, height int) []line {
	block := make([]line, max(height, 0))
	copy(block, lines)
	return block
}

// grid lays out a table whose first column holds labels. Cells wrap where it would be too wide.
func grid(rows [][]string, width int, style func(row, column int) lipgloss.Style) (lines []line) {
	t := table.New().BorderTop(false).BorderBottom(false).BorderLeft(false).BorderRight(false).BorderColumn(false).
		StyleFunc(func(row, column int) lipgloss.Style {
			if column == 0 {
				return style(row, column)
			}
			return style(row, column).PaddingLeft(2).Align(lipgloss.Right)
		})
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = words.Safe(cell)
		}
		t.Row(cells...)
	}
	text := t.String()
	if lipgloss.Width(text) > width {
		text = t.Width(max(width, 1)).String()
	}
	for row := range strings.SplitSeq(strings.TrimRight(text, "\n"), "\n") {
		lines = append(lines, line(row))
	}
	return lines
}

// faded redraws lines without emphasis.
func faded(lines []line) []line {
	out := make([]line, len(lines))
	for i, l := range lines {
		out[i] = paint(muted, ansi.Strip(string(l)))
	}
	return out
}

// matches reports whether the text holds every word of a query, in any case.
func matches(query string, text ...string) bool {
	for word := range strings.FieldsSeq(strings.ToLower(query)) {
		if !strings.Contains(strings.ToLower(strings.Join(text, " ")), word) {
			return false
		}
	}
	return true
}

func joined(texts []string) string { return strings.Join(texts, ", ") }
