package tui

import (
	"fmt"
	"slices"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/simulate/tune"
)

type simulationScreen struct {
	*model
	pager
	view int // in views
}

func (*simulationScreen) title() string { return "Simulation" }

// views starts with the main forecast, which has no Report.
func (s *simulationScreen) views() []workbench.View {
	return append([]workbench.View{{Name: "Shared memory"}}, s.traffic.value.Views(s.draft)...)
}

func (s *simulationScreen) chosenView() workbench.View {
	views := s.views()
	s.view = min(s.view, len(views)-1)
	return views[s.view]
}

func (s *simulationScreen) actions() []action {
	if !s.traffic.filled {
		return nil
	}
	const notHere = "the size is changed in the first view. Press v to get there"
	size, onMainView := s.traffic.value.SizeSetting(), s.view == 0
	resize := func(direction int) func() {
		return func() {
			s.stage(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Resize(size, direction) })
		}
	}
	turn := func(by int) func() {
		return func() {
			s.neighbour.stop()
			s.view, s.at, s.neighbour = (s.view+by)%len(s.views()), 0, job[page.Neighbour]{}
		}
	}
	return append([]action{
		on("right l +", resize(+1)).shown("←→", "size").needs(onMainView, notHere), on("left h -", resize(-1)).needs(onMainView, notHere),
		on("v", turn(1)).shown("v", "view").needs(len(s.views()) > 1, "no other view suits this target").readOnly(), on("V", turn(len(s.views())-1)).readOnly(),
	}, s.scrolling()...)
}

func (s *simulationScreen) draw(width, height int) []line {
	if reason := s.whyNoTraffic(width); reason != nil {
		return reason
	}
	var names []string
	for _, view := range s.views() {
		names = append(names, view.Name)
	}
	var lines []line
	if s.chosenView().Report == nil {
		lines = drawResult(&s.forecast, s.draft, width, func(f workbench.Forecast) []line { return s.drawForecast(f, width, height-1) })
	} else {
		lines = drawResult(&s.neighbour, s.draft, width, func(r page.Neighbour) []line { return drawReport(r, width) })
	}
	return append([]line{choices(names, s.view)}, s.window(lines, height-1)...)
}

func (s *simulationScreen) drawForecast(f workbench.Forecast, width, height int) []line {
	table := drawCandidates(f, width)
	var notes []line
	if len(f.Notes) > 0 {
		notes = append([]line{heading("Notes", width)}, bullets(f.Notes, width)...)
	}
	curveWidth := min(width*2/5, 60)
	tableWidth := table[0].width() + 3
	if width >= 100 && tableWidth+curveWidth <= width {
		top := beside(table, tableWidth, s.drawCurve(f, curveWidth))
		course := drawCourse("Over time", f.Course, width, height-len(top)-min(len(notes), height/8))
		return slices.Concat(top, course, notes)
	}
	left := width - curveWidth - 2
	course := drawCourse("Over time", f.Course, left, height-len(table))
	return slices.Concat(table, beside(course, left+2, s.drawCurve(f, curveWidth)), notes)
}

func drawCandidates(f workbench.Forecast, width int) []line {
	rows := [][]string{{f.Cache}, {"memory"}}
	for _, figure := range f.Draft().Figures {
		rows = append(rows, []string{figure.Label})
	}
	for i, c := range f.Candidates {
		name := c.Name
		if i == f.Chosen {
			name = "[" + name + "]"
		}
		rows[0], rows[1] = append(rows[0], name), append(rows[1], c.Size)
		for row, figure := range c.Figures {
			rows[2+row] = append(rows[2+row], figure.Value)
		}
	}
	return grid(rows, width, func(row, column int) lipgloss.Style {
		style := normal.Bold(column == f.Chosen+1)
		switch {
		case column == 0:
			return muted
		case row == 0 && column == f.Chosen+1:
			return selected
		case row < len(rows)-1:
			return style
		case f.Candidates[column-1].Healthy:
			return style.Inherit(good)
		}
		return style.Inherit(bad)
	})
}

func (s *simulationScreen) drawCurve(f workbench.Forecast, width int) []line {
	return append([]line{heading("Misses by memory", width)}, drawResult(&s.curve, s.draft, width, func(points []tune.Point) (lines []line) {
		most := int64(1)
		for _, p := range points {
			most = max(most, p.Misses)
		}
		digits := len(words.Count(most))
		for _, p := range points {
			mark, style, health := spaces(1), risky, spaces(3)
			if p.MemoryBytes == f.Draft().MemoryBytes {
				mark = paint(selected, ">")
			}
			if p.Healthy {
				style, health = good, " "+paint(good, "ok")
			}
			lines = append(lines, mark+plain(fmt.Sprintf("%4d MB ", p.MemoryBytes>>20))+gauge(style, float64(p.Misses)/float64(most), width-digits-13)+
				plain(words.Count(p.Misses)).right(digits+1)+health)
		}
		return padded(lines, max(len(lines), 1))
	})...)
}
