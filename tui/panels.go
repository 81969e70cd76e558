package tui

import (
	"cmp"

	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
)

// panel is a titled block of the Overview.
type panel struct {
	title string
	draw  func(width int) []line
}

// drawPanels puts the state of the caches beside where their memory goes.
func (s *overviewScreen) drawPanels(width, rows int) []line {
	state, memory := s.statePanel(), s.memoryPanel(rows)
	titled := func(p panel, width int) []line { return append([]line{heading(p.title, width)}, p.draw(width)...) }
	switch {
	case memory.draw == nil:
		return titled(state, width)
	case width < 76:
		return append(titled(state, width), titled(memory, width)...)
	}
	left := width / 2
	if s.watch.value.Status == nil {
		left = min(width*9/20, 48)
	}
	return beside(titled(state, left), left+2, titled(memory, width-left-2))
}

func (s *overviewScreen) statePanel() panel {
	switch {
	case s.watch.value.Status != nil:
		return panel{"In use now", func(width int) []line { return drawGauges(s.watch.value.Gauges(), width) }}
	case s.in.HasTraffic():
		return panel{"Forecast", s.drawFigures}
	}
	return panel{"Main settings", s.drawMainSettings}
}

func (s *overviewScreen) drawFigures(width int) []line {
	if reason := s.whyNoTraffic(width); reason != nil {
		return reason
	}
	return drawResult(&s.forecast, s.draft, width, func(f workbench.Forecast) (lines []line) {
		for _, figure := range f.Draft().Figures {
			lines = append(lines, hang(paint(muted, figure.Label).fit(15), normal, figure.Value, width)...)
		}
		return lines
	})
}

func (s *overviewScreen) drawMainSettings(width int) (lines []line) {
	for _, setting := range s.draft.MainSettings() {
		lines = append(lines, plain(setting.Name).fit(33)+paint(strong, setting.Taken).fit(12)+paint(muted, cmp.Or(setting.Place, "default")).clip(width-45))
	}
	return lines
}

// slice is one bar of the memory panel.
type slice struct {
	name  string
	bytes int64
}

// memoryPanel shows the sites, or the folders of the only site, or else what kinds of data the cache holds.
func (s *overviewScreen) memoryPanel(rows int) panel {
	var sites []usage.Site
	if advice := s.advice(); advice != nil {
		sites = advice.Sites
	}
	var all []slice
	title := "Memory by site (7 browses)"
	switch {
	case len(sites) > 1:
		for _, site := range sites {
			all = append(all, slice{site.Name, site.CachedBytes})
		}
	case len(sites) == 1 && len(sites[0].Parts) > 1:
		title = "Memory by folder (7 browses)"
		for _, part := range sites[0].Parts {
			all = append(all, slice{withKind(part.Name, part.Kind), part.Bytes})
		}
	case s.in.Server == nil && s.forecast.current(s.draft):
		title = "Where the memory goes"
		for _, share := range s.forecast.value.Draft().Memory {
			all = append(all, slice{share.Use, share.Bytes})
		}
	}
	if len(all) == 0 {
		return panel{}
	}
	return panel{title, func(width int) []line { return drawSlices(all, width, rows) }}
}

func withKind(name string, kind usage.Kind) string {
	if kind == "" {
		return name
	}
	return name + " (" + string(kind) + ")"
}

func drawSlices(all []slice, width, rows int) (lines []line) {
	const sizeWidth = 9
	var rest []slice
	if len(all) > rows {
		all, rest = all[:rows-1], all[rows-1:]
	}
	nameWidth, most := len("00 more"), int64(1)
	for _, part := range all {
		nameWidth, most = max(nameWidth, plain(part.name).width()), max(most, part.bytes)
	}
	nameWidth = min(nameWidth, width*3/5)
	barWidth := min(width-nameWidth-sizeWidth-1, 60)
	for _, part := range all {
		lines = append(lines, plain(part.name).fitEnd(nameWidth)+plain(words.Bytes(part.bytes)).right(sizeWidth)+" "+
			gauge(accent, float64(part.bytes)/float64(most), barWidth))
	}
	if len(rest) == 0 {
		return lines
	}
	var bytes int64
	for _, part := range rest {
		bytes += part.bytes
	}
	return append(lines, paint(muted, words.Count(len(rest))+" more").fit(nameWidth)+paint(muted, words.Bytes(bytes)).right(sizeWidth))
}
