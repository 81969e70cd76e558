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
	Site     string `json:"site,omitempty"`
	Requests int    `json:"requests"`
	Code
}

// SiteSummary describes one of several sites. A script that sites share counts for each of them.
type SiteSummary struct {
	Name     string `json:"name"`
	Docroot  string `json:"docroot"`
	Requests int    `json:"requests"`
	Code
}

// summarizeSites takes the number of requests for each route, or nil to count the code of all routes.
func summarizeSites(w *workload.Workload, requests []int) []SiteSummary {
	sites := make([]SiteSummary, len(w.Sites))
	seenIn := make([]int, len(w.Files))
	for i, site := range w.Sites {
		sites[i] = SiteSummary{Name: site.Name, Docroot: site.Docroot}
		for _, route := range site.Routes {
			if requests != nil {
				if requests[route] == 0 {
					continue
				}
				sites[i].Requests += requests[route]
			}
			sites[i].addUnseen(w, w.Routes[route].Files, seenIn, i+1)
		}
	}
	return sites
}

// addUnseen adds the files that do not yet have the mark, and marks them.
func (c *Code) addUnseen(w *workload.Workload, files []uint32, marks []int, mark int) {
	for _, id := range files {
		if marks[id] != mark {
			marks[id] = mark
			c.add(&w.Files[id])
		}
	}
}

// Routes lists a workload's routes, the most requested first.
func Routes(w *workload.Workload) []RouteSummary {
	routes := make([]RouteSummary, len(w.Routes))
	seenIn := make([]int, len(w.Files))
	for i, route := range w.Routes {
		routes[i] = RouteSummary{Name: route.Name, URL: route.URL, Host: route.Host}
		routes[i].addUnseen(w, route.Files, seenIn, i+1)
	}
	for _, site := range w.Sites {
		for _, id := range site.Routes {
			routes[id].Site = site.Name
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
