package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/words"
)

// A plot's width follows the page. So x is in percent and y in pixels, which keeps text at its size on a phone.
const (
	plotTop    = 48.0
	plotHeight = 180.0
	plotBottom = plotTop + plotHeight
	// markColours is how many kinds of mark the style sheet can tell apart.
	markColours = 3
)

// point is a place in a plot, as shares of its width and height. A NaN y breaks a line.
type point struct{ x, y float64 }

func (pt point) pixelY() float64 { return plotBottom - pt.y*plotHeight }

func (p *htmlPage) openPlot(title, quantity string, axis Axis) {
	p.line(`<figure><figcaption>%s</figcaption><div class="plot">`, escape(strings.TrimSuffix(title, ":")))
	p.line(`<svg role="img" aria-label="%s" width="100%%" height="%.0f">`, escape(title), plotBottom+44)
	p.line(`<text class="name" x="-60" y="12">%s</text>`, escape(quantity))
	for _, tick := range axis.Ticks() {
		y := point{y: tick / axis.Top}.pixelY()
		p.line(`<line class="grid" x1="0" x2="100%%" y1="%.1f" y2="%.1[1]f"/><text x="-8" y="%.1f" text-anchor="end">%s</text>`, y, y+4, axis.Label(tick))
	}
}

func (p *htmlPage) xTick(share float64, label string) {
	p.line(`<line class="grid" x1="%.2f%%" x2="%.2[1]f%%" y1="%.0f" y2="%.0f"/><text x="%.2[1]f%%" y="%.0[4]f" text-anchor="middle">%s</text>`,
		100*share, plotBottom, plotBottom+5, plotBottom+19, label)
}

func (p *htmlPage) closePlot(quantity string) {
	p.line(`<text class="name" x="50%%" y="%.0f" text-anchor="middle">%s</text></svg></div>`, plotBottom+39, escape(quantity))
}

// polyline draws in a nested drawing that stretches with the page. A point between two gaps shows as a dot.
func (p *htmlPage) polyline(class string, points []point) {
	var path strings.Builder
	penDown := false
	for _, pt := range points {
		switch {
		case math.IsNaN(pt.y):
		case penDown:
			fmt.Fprintf(&path, "L%.1f %.1f", 1000*pt.x, 1000*(1-pt.y))
		default:
			fmt.Fprintf(&path, "M%.1f %.1fh0.1", 1000*pt.x, 1000*(1-pt.y))
		}
		penDown = !math.IsNaN(pt.y)
	}
	p.line(`<svg y="%.0f" width="100%%" height="%.0f" viewBox="0 0 1000 1000" preserveAspectRatio="none"><path class="series %s" d="%s"/></svg>`,
		plotTop, plotHeight, class, path.String())
}

func (p *htmlPage) key(class, label string) {
	p.line(`<span><i class="%s"></i>%s</span>`, class, escape(label))
}

func (p *htmlPage) closeFigure(tables ...Table) {
	p.line("<details><summary>The figures as a table</summary>")
	for _, table := range tables {
		if len(table.Rows) > 0 {
			p.table(table)
		}
	}
	p.line("</details></figure>")
}

func (p *htmlPage) timeline(t Timeline) {
	axis := AxisFor(t.Unit, t.most(), 4)
	end := t.Start + max(t.Step*int64(t.steps()), 1)
	across := func(at int64) float64 { return float64(at-t.Start) / float64(end-t.Start) }
	p.openPlot(t.Title, map[Unit]string{UnitBytes: "Memory", UnitRatio: "Percent", UnitCount: "Count"}[t.Unit], axis)
	for _, tick := range TimeTicks(t.Start, end, 5) {
		p.xTick(across(tick.Time), tick.Label)
	}
	labels := p.marks(t.Marks, across)
	for i, series := range t.Series {
		points := make([]point, len(series.Values))
		for step, value := range series.Values {
			points[step] = point{(float64(step) + 0.5) / float64(t.steps()), value / axis.Top}
		}
		p.polyline(fmt.Sprint("s", i%2), points)
	}
	p.closePlot("Time (UTC), from " + words.Time(t.Start)[:len("2006-01-02")])
	p.line(`<p class="legend">`)
	for i, series := range t.Series {
		p.key(fmt.Sprint("s", i%2), series.Name)
	}
	for i, label := range labels {
		p.key(fmt.Sprint("mark m", i%markColours), label)
	}
	p.line("</p>")
	p.closeFigure(t.table(), t.marksTable())
}

// marks draws a tick above the plot for each, in a row for its label. Those that would fall on one spot are drawn once.
func (p *htmlPage) marks(marks []Mark, across func(int64) float64) (labels []string) {
	drawn := map[string]bool{}
	for _, mark := range marks {
		if !slices.Contains(labels, mark.Label) {
			labels = append(labels, mark.Label)
		}
		kind := slices.Index(labels, mark.Label) % markColours
		x := 100 * min(max(across(mark.Time), 0), 1)
		line := fmt.Sprintf(`<line class="mark m%d" x1="%.1f%%" x2="%.1[2]f%%" y1="%.0f" y2="%.0f"/>`, kind, x, plotTop-18+5*float64(kind), plotBottom)
		if !drawn[line] {
			drawn[line] = true
			p.line("%s", line)
		}
	}
	return labels
}

func (p *htmlPage) curve(c Curve) {
	var largest, most int64
	for _, tried := range c.Points {
		largest, most = max(largest, tried.Bytes), max(most, tried.Misses)
	}
	sizes, misses := AxisFor(UnitBytes, float64(largest), 4), AxisFor(UnitCount, float64(most), 4)
	p.openPlot(c.Title, "Misses", misses)
	for _, tick := range sizes.Ticks() {
		p.xTick(tick/sizes.Top, sizes.Label(tick))
	}
	points := make([]point, len(c.Points))
	for i, tried := range c.Points {
		points[i] = point{float64(tried.Bytes) / sizes.Top, float64(tried.Misses) / misses.Top}
	}
	p.polyline("plain", points)
	labelY := plotTop - 20
	for i, tried := range c.Points {
		x := 100 * points[i].x
		if tried.Label != "" {
			p.sizeMark(x, labelY, tried)
			labelY += 15
		}
		p.line(`<circle class="%s" cx="%.2f%%" cy="%.1f" r="4"/>`, map[bool]string{true: "healthy", false: "sick"}[tried.Healthy], x, points[i].pixelY())
	}
	p.closePlot("Size of the cache")
	p.line(`<p class="legend">`)
	p.key("dot healthy", "healthy")
	p.key("dot sick", "too small")
	p.line("</p>")
	p.closeFigure(c.table())
}

// sizeMark puts its label on the side that has room.
func (p *htmlPage) sizeMark(x, y float64, size CurvePoint) {
	class, anchor, shift := "s0", "start", 6
	if strings.Contains(size.Label, "recommended") {
		class = "s1"
	}
	if x > 50 {
		anchor, shift = "end", -6
	}
	p.line(`<line class="size %s" x1="%.2f%%" x2="%.2[2]f%%" y1="%.0f" y2="%.0f"/>`, class, x, y-10, plotBottom)
	p.line(`<text class="label" x="%.2f%%" dx="%d" y="%.0f" text-anchor="%s">%s: %s</text>`, x, shift, y, anchor, escape(size.Label), words.Bytes(size.Bytes))
}
