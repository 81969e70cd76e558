package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
)

// memoryScreen browses the cached scripts by site and folder.
type memoryScreen struct {
	*model
	list
	names []string // from the top to the open folder
	order workbench.Order

	// A search goes through every script, so its result is kept until something that it rests on changes.
	listedFor listing
	listed    []*workbench.Entry
}

type listing struct {
	folder *workbench.Entry
	query  string
	order  workbench.Order
}

func (*memoryScreen) title() string { return "Memory" }

// entries gives the open folder and the rows, or nil while there is nothing to browse.
func (s *memoryScreen) entries() (*workbench.Entry, []*workbench.Entry) {
	advice := s.latestAdvice()
	if advice == nil || len(advice.Sites) == 0 {
		return nil, nil
	}
	var folder *workbench.Entry
	folder, s.names = advice.Browser.Open(s.names)
	if wanted := (listing{folder, s.query, s.order}); wanted != s.listedFor {
		s.listedFor, s.listed = wanted, advice.Browser.List(folder, s.query, s.order)
	}
	return folder, s.listed
}

func (s *memoryScreen) actions() []action {
	folder, entries := s.entries()
	if folder == nil {
		return nil
	}
	at := s.cursor(len(entries))
	open := func() { s.names, s.at = append(slices.Clone(s.names), entries[at].Name), 0 }
	sort := func() { s.order, s.at = s.order.Next(), 0 }
	return slices.Concat([]action{
		on("enter right l", open).shown("→", "open").needs(at >= 0 && s.query == "" && entries[at].Opens(), "a script has nothing inside to open").readOnly(),
		on("left h backspace", s.goUp).shown("←", "back").needs(len(s.names) > 0, "this is the top").readOnly(),
		on("s", sort).shown("s", "sort").readOnly(),
	}, s.browsing(s.model, "search"))
}

// goUp puts the cursor on the folder that was open.
func (s *memoryScreen) goUp() {
	left, _ := s.entries()
	s.names, s.query = s.names[:len(s.names)-1], ""
	_, entries := s.entries()
	s.at = max(slices.Index(entries, left), 0)
}

func (s *memoryScreen) whyEmpty() string {
	switch {
	case s.in.Server == nil && !s.in.HasTraffic():
		return "There are no scripts to show. Start the dashboard with --fcgi ADDRESS, with --docroot DIR or with --trace FILE, or try --demo."
	case s.latestAdvice() == nil && s.watch.value.Lost == nil && s.traffic.err == nil:
		return "Listing the scripts…"
	}
	return "No cached script is listed. Either the cache is empty, or this input gives only totals."
}

const memoryColumns = 10 + 8 + 9 + 12 // size, share, scripts and hits

func (s *memoryScreen) draw(width, height int) []line {
	folder, entries := s.entries()
	if folder == nil {
		return wrap(normal, s.whyEmpty(), width)
	}
	place := strings.Join(append([]string{"All sites"}, s.names...), " > ")
	totals := fmt.Sprintf("  %s in %s", words.Bytes(folder.Bytes), words.Counted(folder.Scripts, "script"))
	top := paint(strong, place).fitEnd(min(plain(place).width(), width-len(totals))) + plain(totals)
	if s.query != "" || s.prompt != nil {
		top = s.caption(s.model, "", len(entries), folder.Scripts, width)
	}
	barWidth := max(min((width-memoryColumns-34)/2, 40), 0)
	if barWidth < 8 {
		barWidth = 0
	}
	nameWidth := max(width-2-memoryColumns-barWidth, 12)
	rows := s.rows(len(entries), height-4, func(i int, chosen bool) line { return s.row(entries[i], folder, chosen, nameWidth, barWidth) })
	chosen := paint(muted, "No script's path holds these words.")
	if at := s.cursor(len(entries)); at >= 0 {
		chosen = paint(muted, entries[at].Path).fitEnd(width)
	}
	return slices.Concat([]line{top, s.header(nameWidth)}, rows, []line{"", chosen})
}

func (s *memoryScreen) header(nameWidth int) line {
	label := func(order workbench.Order) line {
		if order == s.order {
			return paint(selected, order.String()+"▼")
		}
		return paint(muted, order.String())
	}
	return spaces(2) + label(workbench.ByName).fit(nameWidth) + label(workbench.BySize).right(10) + paint(muted, "scripts").right(9) +
		label(workbench.ByHits).right(12) + paint(muted, "share").right(8)
}

func (s *memoryScreen) row(entry, folder *workbench.Entry, chosen bool, nameWidth, barWidth int) line {
	name, style := entry.Name, accent
	switch {
	case s.query != "":
		name = entry.Path
	case entry.Opens() && len(s.names) > 0:
		name += "/"
	}
	if entry.Kind != "" {
		style = risky
	}
	share := float64(entry.Bytes) / float64(max(folder.Bytes, 1))
	row := paint(emphasis(chosen), withKind(name, entry.Kind)).fitEnd(nameWidth) + plain(words.Bytes(entry.Bytes)).right(10) +
		plain(words.Count(entry.Scripts)).right(9) + plain(words.Count(entry.Hits)).right(12) + plain(words.Percent(share)).right(8)
	if barWidth > 0 {
		row += " " + gauge(style, share, barWidth-1)
	}
	return row
}
