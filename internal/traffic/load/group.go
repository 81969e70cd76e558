package load

import (
	"maps"
	"slices"
	"strings"

	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// group is the routes that share a host and a URL, as those of several sites or releases may.
type group struct {
	host, url, path, script string
	parameters              map[string]string
	routes                  []uint32
	turn                    int
	recorded                []workload.Event // the trace's own requests for the group, not yet matched with a log entry
}

func newGroup(host, url string) *group {
	g := &group{host: host, url: url, parameters: map[string]string{}}
	var query string
	g.path, query, _ = strings.Cut(url, "?")
	for name, value := range accesslog.Parameters([]byte(query)) {
		g.parameters[string(name)] = string(value)
	}
	g.script = g.path
	if end := accesslog.ScriptEnd([]byte(g.path)); end >= 0 {
		g.script = g.path[:end]
	} else if strings.HasSuffix(g.path, "/") {
		g.script += "index.php"
	}
	return g
}

// covers reports whether the group's URL is the wanted one, apart from the values that the trace left out.
func (g *group) covers(wanted *group) bool {
	if g.url == wanted.url || !strings.Contains(g.url, anyValue) {
		return g.url == wanted.url
	}
	return g.path == wanted.path && maps.EqualFunc(g.parameters, wanted.parameters, func(own, other string) bool {
		return own == other || own == anyValue
	})
}

func closest(wanted *group, candidates []*group, anyHost bool) (best *group) {
	var bestScore likeness
	for _, g := range candidates {
		if !anyHost && g.host != "" && wanted.host != "" && g.host != wanted.host {
			continue
		}
		score := compare(wanted, g)
		if best == nil || slices.Compare(score[:], bestScore[:]) > 0 {
			best, bestScore = g, score
		}
	}
	return best
}

// likeness is compared in order, and higher is nearer.
type likeness [5]int

func compare(wanted, g *group) likeness {
	var names, values int
	for name, value := range g.parameters {
		if wantedValue, ok := wanted.parameters[name]; ok {
			names++
			values += 2*count(value == wantedValue) + count(value == anyValue && wantedValue != anyValue)
		}
	}
	samePath := 0
	for samePath < min(len(wanted.path), len(g.path)) && wanted.path[samePath] == g.path[samePath] {
		samePath++
	}
	sameFolders := strings.Count(g.path[:samePath], "/") + count(g.path == wanted.path && len(g.path) > len(g.script))
	// The depth keeps /about from taking the route of /wp-admin/index.php.
	deeper := strings.Count(g.path[samePath:], "/")
	return likeness{sameFolders, -deeper, 2*names - len(g.parameters), values, count(g.host == wanted.host)}
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// chooseRoutes turns each request's kind into a route of its group.
func chooseRoutes(events []workload.Event, groups []*group) {
	for i := range events {
		if event := &events[i]; event.Kind == workload.Request {
			event.ID = groups[event.ID].next(event.Time)
		}
	}
}

func (g *group) next(now uint32) uint32 {
	for len(g.recorded) > 0 && g.recorded[0].Time <= now {
		event := g.recorded[0]
		g.recorded = g.recorded[1:]
		if event.Time == now {
			return event.ID
		}
	}
	if g.turn == len(g.routes) {
		g.turn = 0
	}
	g.turn++
	return g.routes[g.turn-1]
}
