package estimate

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// maxWalks bounds the time. The rarer entry scripts share the last walk.
const maxWalks = 6

// entry is one or more entry scripts and the routes that start with them.
type entry struct {
	scripts []int
	values  []string
	routes  []int
	reached []reach.Reached
}

// scriptsOf gives the entry script of each URL. Where it has none, the most requested one stands in.
func (s *source) scriptsOf(kinds []Kind) (map[string]int, error) {
	scripts := map[string]int{}
	var commonest Kind
	for _, kind := range kinds {
		if script, ok := s.script(kind.URL); ok {
			scripts[kind.URL] = script
			if kind.Requests > commonest.Requests {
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
		p.low[i].Files = []uint32{uint32(script)}
		entryOf[script].routes = append(entryOf[script].routes, i)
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
