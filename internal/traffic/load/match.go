package load

import (
	"bytes"
	"fmt"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// routeIndex finds the route that is nearest to a URL.
type routeIndex struct {
	byURL, byScript map[string][]*group
	byFolder        map[string][]*group // front controllers, under each folder above their URL
	all             []*group
	paths           map[string]bool
	longestPath     int
	hasStaticURL    bool                       // some route looks like a static file, as a generated /robots.txt does
	patterns        pattern                    // the paths that have * for a segment
	parameters      map[string]map[string]bool // the names and values that any route has
}

func newRouteIndex(w *workload.Workload) *routeIndex {
	x := &routeIndex{
		byURL: map[string][]*group{}, byScript: map[string][]*group{}, byFolder: map[string][]*group{},
		paths: map[string]bool{}, parameters: map[string]map[string]bool{},
	}
	groupOf := make([]*group, len(w.Routes))
	for id, route := range w.Routes {
		host, url := strings.ToLower(route.Host), route.URL
		host, _, _ = strings.Cut(host, ":")
		at := slices.IndexFunc(x.byURL[url], func(g *group) bool { return g.host == host })
		if at < 0 {
			at = len(x.byURL[url])
			x.add(newGroup(host, url))
		}
		g := x.byURL[url][at]
		g.routes, groupOf[id] = append(g.routes, uint32(id)), g
	}
	for _, event := range w.Events {
		if event.Kind == workload.Request && len(groupOf[event.ID].routes) > 1 {
			groupOf[event.ID].recorded = append(groupOf[event.ID].recorded, event)
		}
	}
	return x
}

func (x *routeIndex) add(g *group) {
	x.all, x.longestPath = append(x.all, g), max(x.longestPath, len(g.path))
	x.patterns.add(g.path)
	x.hasStaticURL = x.hasStaticURL || (&accesslog.Entry{Path: []byte(g.path)}).Static()
	x.byURL[g.url] = append(x.byURL[g.url], g)
	x.byScript[g.script] = append(x.byScript[g.script], g)
	x.paths[g.path], x.paths[g.script], x.paths[strings.TrimSuffix(g.script, "index.php")] = true, true, true
	for name, value := range g.parameters {
		if x.parameters[name] == nil {
			x.parameters[name] = map[string]bool{}
		}
		x.parameters[name][value] = true
	}
	isFront := accesslog.ScriptEnd([]byte(g.script)) < 0 || slices.Contains([]string{"index.php", "app.php", "doku.php"}, path.Base(g.script))
	for folder := range folders(g.path) {
		x.paths[folder+"*"] = true
		if isFront {
			x.byFolder[folder] = append(x.byFolder[folder], g)
		}
	}
}

// folders yields /a/b/, /a/ and / for /a/b/c.
func folders(urlPath string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for end := strings.LastIndexByte(urlPath, '/'); end >= 0 && yield(urlPath[:end+1]); {
			end = strings.LastIndexByte(urlPath[:end], '/')
		}
	}
}

// reduce keeps a URL that a route has. Of any other it keeps the parts that some route has, with * for the rest.
func (x *routeIndex) reduce(dst []byte, e *accesslog.Entry) []byte {
	start := len(dst)
	if !x.hasStaticURL && e.Static() {
		return dst
	}
	dst = e.AppendURL(dst)
	if x.byURL[string(dst[start:])] != nil {
		return dst
	}
	if x.hasStaticURL && e.Static() {
		return dst[:start]
	}
	dst = x.reducePath(dst[:start], e.Path)
	separator, dropped := byte('?'), false
	for name, value := range accesslog.Parameters(e.Query) {
		values := x.parameters[string(name)]
		if values == nil {
			dropped = true
			continue
		}
		if !values[string(value)] {
			value = []byte("*")
		}
		dst, separator = append(append(append(append(dst, separator), name...), '='), value...), '&'
	}
	if dropped {
		dst = append(dst, separator, '*')
	}
	return dst
}

func (x *routeIndex) reducePath(dst, urlPath []byte) []byte {
	if x.paths[string(urlPath)] {
		return append(dst, urlPath...)
	}
	if x.patterns.next != nil {
		urlPath = x.patterns.mask(urlPath)
		if x.paths[string(urlPath)] {
			return append(dst, urlPath...)
		}
	}
	script := accesslog.ScriptEnd(urlPath)
	for end := min(len(urlPath), x.longestPath+1); end > 0; {
		end = bytes.LastIndexByte(urlPath[:end], '/')
		reduced := append(append(dst, urlPath[:end+1]...), '*')
		if x.paths[string(reduced[len(dst):])] || end == script && x.paths[string(urlPath[:end])] {
			return reduced
		}
	}
	return append(dst, "/*"...)
}

// match gives each kind of request its group, and notes how close the matches are.
func (x *routeIndex) match(kinds []estimate.Kind) (groups []*group, notes []string) {
	var total, near, far, shared int
	for _, kind := range kinds {
		wanted := newGroup(kind.Host, kind.URL)
		best := x.nearest(wanted)
		groups, total = append(groups, best), total+kind.Requests
		if best.script != wanted.script {
			far += kind.Requests
		} else if !best.covers(wanted) {
			near += kind.Requests
		}
		if len(best.routes) > 1 && !strings.Contains(best.url, anyValue) {
			shared += kind.Requests
		}
	}
	note := func(count int, text string) {
		if count > 0 {
			notes = append(notes, fmt.Sprintf("%s of the requests %s.", words.Percent(float64(count)/float64(total)), text))
		}
	}
	note(near, "have a URL that was not recorded, and take the nearest route of the same script")
	note(far, "match no recorded script, and take a route of the front controller")
	note(shared, "match several recorded routes, which take turns")
	return groups, notes
}

func (x *routeIndex) nearest(wanted *group) *group {
	steps := [][]*group{x.byURL[wanted.url], x.byScript[wanted.script]}
	for folder := range folders(wanted.path) {
		steps = append(steps, x.byFolder[folder])
	}
	steps = append(steps, x.all)
	for _, candidates := range steps {
		if best := closest(wanted, candidates, false); best != nil {
			return best
		}
	}
	// Every route is of another host, as when the trace was recorded on staging.
	return closest(wanted, steps[slices.IndexFunc(steps, func(candidates []*group) bool { return len(candidates) > 0 })], true)
}
