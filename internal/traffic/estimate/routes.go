package estimate

import (
	"cmp"
	"maps"
	"slices"

	"github.com/apctune/apctune/simulate/workload"
)

// maxRoutes keeps a replay quick. Each entry script has a route even beyond it.
const maxRoutes = 100

// commonestRoutes gives the most requested URLs a route each, as yet without files. Any other URL takes the first
// route of its entry script.
func commonestRoutes(kinds []Kind, scriptOf func(url string) int) (routes []workload.Route, routeOfKind []uint32) {
	requests := map[string]int{}
	for _, kind := range kinds {
		requests[kind.URL] += kind.Requests
	}
	urls := slices.SortedFunc(maps.Keys(requests), func(a, b string) int {
		return cmp.Or(cmp.Compare(requests[b], requests[a]), cmp.Compare(a, b))
	})
	routeOfURL, firstOfScript := map[string]uint32{}, map[int]uint32{}
	for _, url := range urls {
		script := scriptOf(url)
		route, hasRoute := firstOfScript[script]
		if !hasRoute || len(routes) < maxRoutes {
			route = uint32(len(routes))
			routes = append(routes, workload.Route{Name: url, URL: url})
		}
		routeOfURL[url] = route
		if !hasRoute {
			firstOfScript[script] = route
		}
	}
	for _, kind := range kinds {
		routeOfKind = append(routeOfKind, routeOfURL[kind.URL])
	}
	return routes, routeOfKind
}
