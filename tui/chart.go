package tui

import (
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/simulate/timeline"
)

const (
	axisWidth = 10
	// leastChartHeight has the heading, three rows for each chart, the events, and the time axis with its labels.
	leastChartHeight = 10
)

// gauge is a bar that is never empty, or full, unless the share is.
func gauge(style lipgloss.Style, share float64, width int) line {
	width = max(width, 2)
	filled := steps(share, width)
	return paint(style, strings.Repeat("▆", filled)) + paint(muted, strings.Repeat("·", width-filled))
}

func steps(share float64, of int) int {
	switch {
	case share >= 1:
		return of
	case share > 0:
		return min(max(int(math.Round(share*float64(of))), 1), of-1)
	}
	return 0
}

// area draws a column for each share from 0 to 1. NaN leaves a gap.
func area(style lipgloss.Style, shares []float64, height int) []line {
	blocks := []rune(" ▁▂▃▄▅▆▇█")
	lines := make([]line, height)
	for y := range lines {
		row := make([]rune, len(shares))
		for x, share := range shares {
			row[x] = blocks[min(max(steps(share, 8*height)-8*(height-1-y), 0), 8)]
		}
		lines[y] = paint(style, string(row))
	}
	return lines
}

// curve draws a line through shares from 0 to 1 in Braille dots, two to a column and four to a row. NaN leaves a gap,
// so that a time with no request cannot be taken for a hit ratio of 0.
func curve(style lipgloss.Style, shares []float64, height int) []line {
	const noDots = '\u2800'
	dots := [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}
	cells := make([][]rune, height)
	for y := range cells {
		cells[y] = slices.Repeat([]rune{noDots}, len(shares)/2)
	}
	dotRow := func(share float64) int { return 4*height - 1 - steps(share, 4*height-1) }
	for x, share := range shares {
		if math.IsNaN(share) {
			continue
		}
		from, to := dotRow(share), dotRow(share)
		if x > 0 && !math.IsNaN(shares[x-1]) {
			from = dotRow(shares[x-1])
		}
		for y := min(from, to); y <= max(from, to); y++ {
			cells[y/4][x/2] |= dots[y%4][x%2]
		}
	}
	lines := make([]line, height)
	for y, row := range cells {
		lines[y] = paint(style, strings.ReplaceAll(string(row), string(noDots), " "))
	}
	return lines
}

// withAxis labels the top, the middle where there is room, and the zero.
func withAxis(plot []line, name, top, middle string) []line {
	labels := make([]line, len(plot))
	labels[0], labels[1], labels[len(plot)-1] = plain(top), paint(strong, name), "0"
	if len(plot) >= 7 {
		labels[(len(plot)-1)/2] = plain(middle)
	}
	for i, label := range labels {
		labels[i] = label.right(axisWidth-1) + paint(muted, "│")
	}
	return beside(labels, axisWidth, plot)
}

// markings are in rising order of weight, for marks that fall in one column.
var markings = []struct {
	kind         timeline.MarkKind
	letter, name string
}{
	{timeline.Deploy, "d", "deploy"}, {timeline.Reset, "c", "cleared"}, {timeline.UserWipe, "U", "user wipe"},
	{timeline.Wipe, "W", "wipe"}, {timeline.Restart, "R", "restart"},
}

// drawCourse charts the memory in use and the hit ratio over time, with a line of events between them.
func drawCourse(title string, c workbench.Course, width, height int) []line {
	if len(c.Steps) == 0 {
		return nil
	}
	width = max(width-axisWidth, 1)
	rows := max(height, leastChartHeight) - 4
	hitRows := max(rows*2/5, 3)
	used, _ := c.Columns(width)
	_, hitRatio := c.Columns(2 * width)
	events, legend := drawEvents(c, width)
	if slices.ContainsFunc(hitRatio, math.IsNaN) && width > 50 {
		legend += "  gap: no request"
	}
	title += " (UTC)"
	top := heading(title, axisWidth+width-len(legend)) + paint(muted, legend)
	return slices.Concat([]line{top.clip(axisWidth + width)},
		withAxis(area(accent, used, rows-hitRows), "memory", words.Bytes(c.MemoryBytes), words.Bytes(c.MemoryBytes/2)),
		[]line{paint(muted, "├").right(axisWidth) + events},
		withAxis(curve(good, hitRatio, hitRows), "hits", "100%", "50%"),
		drawTimeAxis(c, width))
}

func columnAt(c workbench.Course, at int64, width int) int {
	return int(min(max((at-c.From)*int64(width)/max(c.To-c.From, 1), 0), int64(width-1)))
}

func drawEvents(c workbench.Course, width int) (row line, legend string) {
	cells := slices.Repeat([]string{string(rule(1))}, width)
	for _, marking := range markings {
		letter, seen := string(paint(strong, marking.letter)), false
		for _, mark := range c.Marks {
			if mark.Kind == marking.kind {
				cells[columnAt(c, int64(mark.Time), width)], seen = letter, true
			}
		}
		if seen {
			legend += "  " + marking.letter + " " + marking.name
		}
	}
	return line(strings.Join(cells, "")), legend
}

func drawTimeAxis(c workbench.Course, width int) []line {
	most := min(width/8, 8)
	axis, labels := slices.Repeat([]rune{'─'}, width), ""
	for _, tick := range render.TimeTicks(c.From, c.To, most) {
		x := columnAt(c, tick.Time, width)
		axis[x] = '┬'
		start := min(axisWidth+x-len(tick.Label)/2, axisWidth+width-len(tick.Label))
		if start > len(labels) {
			labels += strings.Repeat(" ", start-len(labels)) + tick.Label
		}
	}
	return []line{paint(muted, "└").right(axisWidth) + paint(muted, string(axis)), plain(labels)}
}
