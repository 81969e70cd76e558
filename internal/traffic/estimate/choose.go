package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	// maxWalks bounds the time. The rarer entry scripts of an application that has hundreds share the last walk.
	maxWalks = 24
	// maxBreadth stays near the 14 kinds of URL that the odds were fitted up to.
	maxBreadth = 25

	certain   = 0.95 // a file this likely ranks first
	probable  = 0.7  // and one this likely is expected even in an application too small for averages
	lowRank   = 0.4  // files up to this rank make the low bound: the estimate has been as much as twice too high
	usualRank = 0.8  // files up to this rank load on every request of their entry script
)

// entry is one or more entry scripts and the routes that start with them.
type entry struct {
	scripts []int
	values  []string
	routes  []int
	reached []reach.Reached
}

func (s *source) plan(ctx context.Context, kinds []Kind) (*plan, error) {
	p := &plan{sizes: workload.Estimated, files: s.sizedFiles()}
	entries, err := s.entries(p, kinds)
	if err != nil {
		return nil, err
	}
	walker := s.tree.Walker(&s.odds)
	for _, e := range entries {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		e.reached = walker.From(e.scripts, e.values)
	}
	p.likely = slices.Clone(p.low)
	choices, expected := s.rank(p, entries)
	for _, e := range entries {
		e.fill(p, choices)
	}
	p.notes = s.notes(expected)
	return p, nil
}

// scriptsOf gives the entry script of each URL. Where it has none, the most requested one stands in.
func (s *source) scriptsOf(kinds []Kind) (map[string]int, error) {
	scripts := map[string]int{}
	var commonest Kind
	for _, kind := range kinds {
		if script, ok := s.script(kind.URL); ok {
			if scripts[kind.URL] = script; kind.Requests > commonest.Requests {
				commonest = kind
			}
		}
	}
	if len(scripts) == 0 && len(kinds) > 0 {
		return nil, fmt.Errorf("%s: it has neither an index.php nor a script that was requested; give --docroot the folder that the web server serves", s.docroot)
	}
	for _, kind := range kinds {
		if _, ok := scripts[kind.URL]; !ok {
			scripts[kind.URL] = scripts[commonest.URL]
		}
	}
	return scripts, nil
}

// entries makes the routes, each with its entry script alone, and groups them by script, the most requested first.
func (s *source) entries(p *plan, kinds []Kind) (entries []*entry, _ error) {
	scripts, err := s.scriptsOf(kinds)
	if err != nil {
		return nil, err
	}
	p.low, p.routeOfKind = commonestRoutes(kinds, func(url string) int { return scripts[url] })
	entryOf := map[int]*entry{}
	for i := range p.low {
		script := scripts[p.low[i].URL]
		if entryOf[script] == nil {
			if len(entries) < maxWalks {
				entries = append(entries, &entry{})
			}
			entryOf[script] = entries[len(entries)-1]
			entryOf[script].scripts = append(entryOf[script].scripts, script)
		}
		p.low[i].Files, entryOf[script].routes = []uint32{uint32(script)}, append(entryOf[script].routes, i)
	}
	for _, kind := range kinds {
		e := entryOf[scripts[kind.URL]]
		e.values = append(e.values, values(kind.URL)...)
	}
	for _, e := range entries {
		slices.Sort(e.values)
		e.values = slices.Compact(e.values)
	}
	return entries, nil
}

// choice is what is expected of a file.
type choice struct {
	chance float32
	entry  *entry  // the likeliest to load it
	rank   float64 // the weight of the files that are likelier, as a share of what is expected to load
}

// rank sorts the files by chance, and works out what weight of them to expect. More kinds of URL take more branches.
func (s *source) rank(p *plan, entries []*entry) (choices []choice, expected int) {
	choices = make([]choice, len(p.files))
	var ranked []int
	for _, e := range entries {
		for _, r := range e.reached {
			if choices[r.File].entry == nil {
				ranked = append(ranked, r.File)
			}
			if r.Chance > choices[r.File].chance {
				choices[r.File] = choice{chance: r.Chance, entry: e}
			}
		}
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(choices[b].chance, choices[a].chance) })
	tries := float64(s.odds.Tries) * math.Pow(float64(min(len(p.low), maxBreadth)), float64(s.odds.Breadth))
	var total, likelier float64
	for _, file := range ranked {
		total += float64(p.files[file].CachedBytes) * (1 - math.Pow(1-min(float64(choices[file].chance), 1), tries))
	}
	for _, file := range ranked {
		size := float64(p.files[file].CachedBytes)
		if choices[file].chance < certain {
			choices[file].rank = (likelier + size/2) / total
		}
		if choices[file].chance >= probable {
			choices[file].rank = min(choices[file].rank, 1)
		}
		if likelier += size; choices[file].rank <= 1 {
			expected++
		}
	}
	return choices, expected
}

// fill adds to the entry's routes the files that follow its script.
func (e *entry) fill(p *plan, choices []choice) {
	var least, always, sometimes []uint32
	for _, r := range e.reached {
		file, c := uint32(r.File), choices[r.File]
		switch {
		case slices.Contains(e.scripts, r.File):
		case c.rank <= usualRank && r.Chance >= c.chance/2:
			if always = append(always, file); c.rank <= lowRank {
				least = append(least, file)
			}
		case c.rank <= 1 && c.entry == e:
			sometimes = append(sometimes, file)
		}
	}
	routes := make([]workload.Route, len(e.routes))
	for i, route := range e.routes {
		routes[i] = p.likely[route]
		routes[i].Files = slices.Concat(routes[i].Files, always)
		p.low[route].Files = slices.Concat(p.low[route].Files, least)
	}
	deal(routes, sometimes)
	for i, route := range e.routes {
		p.likely[route] = routes[i]
	}
}

func (s *source) notes(loaded int) []string {
	notes := []string{fmt.Sprintf(
		"Sizes are estimated from the source: about %s of its %s PHP files are expected to load, and the top of the range is that all do. "+
			"apctune record measures them.", words.Count(loaded), words.Count(len(s.tree.Files)))}
	if unreadable := s.tree.Unreadable; len(unreadable) > 0 {
		notes = append(notes, fmt.Sprintf("Some files or folders could not be read (%s, the first %s), so the estimate may be low.",
			words.Count(len(unreadable)), unreadable[0]))
	}
	return notes
}
