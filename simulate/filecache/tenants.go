package filecache

import (
	"cmp"
	"path"
	"slices"

	"github.com/apctune/apctune/simulate/workload"
)

// Tenant is a site with a cache folder of its own.
type Tenant struct {
	Name      string `json:"name"` // its host, or else the topmost folder of its entry scripts
	Scripts   int    `json:"scripts"`
	DiskBytes int64  `json:"disk_bytes"`
}

// tenantsOf lists the tenants, the largest first.
func tenantsOf(w *workload.Workload) []Tenant {
	tenants := []Tenant{}
	countedFor := make([]int, len(w.Files))
	for name, routes := range routesByTenant(w) {
		tenant, mark := Tenant{Name: name}, len(tenants)+1
		for _, route := range routes {
			for _, file := range route.Files {
				if countedFor[file] != mark {
					countedFor[file] = mark
					tenant.Scripts++
					tenant.DiskBytes += diskBytes(w.Files[file], w.Header.Engine)
				}
			}
		}
		tenants = append(tenants, tenant)
	}
	slices.SortFunc(tenants, func(a, b Tenant) int {
		return cmp.Or(cmp.Compare(b.DiskBytes, a.DiskBytes), cmp.Compare(a.Name, b.Name))
	})
	return tenants
}

func routesByTenant(w *workload.Workload) map[string][]workload.Route {
	routes := slices.DeleteFunc(slices.Clone(w.Routes), func(route workload.Route) bool { return len(route.Files) == 0 })
	folderOf := func(route workload.Route) string { return path.Dir(w.Files[route.Files[0]].Path) }
	holdsEntry := map[string]bool{}
	for _, route := range routes {
		holdsEntry[folderOf(route)] = true
	}
	byTenant := map[string][]workload.Route{}
	for _, route := range routes {
		root := folderOf(route)
		for folder := root; folder != path.Dir(folder); folder = path.Dir(folder) {
			if holdsEntry[folder] {
				root = folder
			}
		}
		name := cmp.Or(route.Host, root)
		byTenant[name] = append(byTenant[name], route)
	}
	return byTenant
}
