package check

import (
	"slices"

	"github.com/apctune/apctune/internal/advise/usage"
)

// Site is one application's share of the cache.
type Site struct {
	usage.Site
	Pool     string   `json:"pool"`
	Logs     []string `json:"logs"`
	Requests *int     `json:"requests"` // for PHP, in its logs; nil if they do not tell
}

func (s *Server) knownSites() []usage.Known {
	if s.master == nil {
		return nil
	}
	var known []usage.Known
	for _, site := range s.sites {
		if site.Docroot != "" {
			known = append(known, usage.Known{Name: site.Name, Docroot: site.Docroot, Real: s.master.Files.Real(site.Docroot)})
		}
	}
	return known
}

// allSites adds to the sites in the cache those that have no script there, as happens to many when it is full.
func (s *Server) allSites() []Site {
	all := []Site{}
	for _, cached := range s.Result.Sites {
		all = append(all, Site{Site: cached, Logs: []string{}})
	}
	for _, found := range s.sites {
		at := slices.IndexFunc(all, func(site Site) bool { return site.Name == found.Name && site.Docroot == found.Docroot })
		if at < 0 {
			at = len(all)
			all = append(all, Site{Site: usage.Site{Name: found.Name, Docroot: found.Docroot, Parts: []usage.Part{}}, Logs: []string{}})
		}
		all[at].Pool = found.Pool
		for _, log := range found.Logs {
			all[at].Logs = append(all[at].Logs, log.Path)
		}
		if requests, counted := s.requests[found.Name]; counted {
			all[at].Requests = &requests
		}
	}
	return all
}
