package load

import (
	"cmp"
	"slices"

	"github.com/apctune/apctune/simulate/workload"
)

// RouteSummary describes one kind of request.
type RouteSummary struct {
	Name     string `json:"name"`
	URL      string `json:"url"`
	Host     string `json:"host,omitempty"`
	Requests int    `json:"requests"`
	Code
}

// Routes lists a workload's routes, the most requested first.
func Routes(w *workload.Workload) []RouteSummary {
	routes := make([]RouteSummary, len(w.Routes))
	seenIn := make([]int, len(w.Files))
	for i, route := range w.Routes {
		routes[i] = RouteSummary{Name: route.Name, URL: route.URL, Host: route.Host}
		for _, id := range route.Files {
			if seenIn[id] != i+1 {
				seenIn[id] = i + 1
				routes[i].add(&w.Files[id])
			}
		}
	}
	for _, event := range w.Events {
		if event.Kind == workload.Request {
			routes[event.ID].Requests++
		}
	}
	slices.SortStableFunc(routes, func(a, b RouteSummary) int { return cmp.Compare(b.Requests, a.Requests) })
	return routes
}
