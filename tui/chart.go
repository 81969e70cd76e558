package tui

import (
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/simulate/timeline"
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

// columns draws shares from 0 to 1, stretched to the width. Where several fall in one column, pick chooses among them.
// A dot stands where there is no figure.
func columns(style lipgloss.Style, shares []float64, width, height int, pick func([]float64) float64) []line {
	blocks := []rune(" ▁▂▃▄▅▆▇█")
	rows := make([][]rune, height)
	for x := range width {
		from := x * len(shares) / width
		known := slices.DeleteFunc(slices.Clone(shares[from:max((x+1)*len(shares)/width, from+1)]), math.IsNaN)
		eighths := 0
		if len(known) > 0 {
			eighths = max(steps(pick(known), 8*height), 1)
		}
		for y := range rows {
			rows[y] = append(rows[y], blocks[min(max(eighths-8*(height-1-y), 0), 8)])
		}
		if len(known) == 0 {
			rows[height-1][x] = '·'
		}
	}
	lines := make([]line, height)
	for y, row := range rows {
		lines[y] = paint(style, string(row))
	}
	return lines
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
func drawCourse(c workbench.Course, width, height int) []line {
	const axis = 9
	if len(c.Used) == 0 {
		return nil
	}
	width = max(width-axis, 1)
	chart := func(style lipgloss.Style, name, top string, shares []float64, height int, pick func([]float64) float64) []line {
		labels := padded([]line{plain(top), plain(name)}, height)
		for i, label := range labels {
			labels[i] = label.right(axis-1) + paint(muted, "│")
		}
		return beside(labels, axis, columns(style, shares, width, height, pick))
	}
	hitRows := max((height-2)/2, 2)
	events, legend := slices.Repeat([]string{string(rule(1))}, width), words.Duration(c.Span)+" →"
	for _, marking := range markings {
		seen := false
		for _, mark := range c.Marks {
			if mark.Kind == marking.kind {
				events[int(mark.At*float64(width-1))], seen = string(paint(strong, marking.letter)), true
			}
		}
		if seen {
			legend += "  " + marking.letter + " " + marking.name
		}
	}
	return slices.Concat(
		chart(accent, "memory", words.Bytes(c.MemoryBytes), c.Used, max(height-2-hitRows, 2), slices.Max),
		[]line{paint(muted, "├").right(axis) + line(strings.Join(events, ""))},
		chart(good, "hits", "100%", c.HitRatio, hitRows, slices.Min),
		[]line{spaces(axis) + paint(muted, legend)})
}
