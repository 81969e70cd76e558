package check

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/sites"
	"github.com/apctune/apctune/internal/traffic/load"
)

// assignTraffic gives the user's logs, traces and document roots to the one server that they belong to.
func (r *Result) assignTraffic() error {
	given := r.options.Traffic
	if !given.Given() || len(r.Servers) == 0 {
		return nil
	}
	owners := r.Servers
	if len(owners) > 1 {
		owners = slices.DeleteFunc(slices.Clone(owners), func(s *Server) bool { return !s.serves(given) })
	}
	if len(owners) != 1 {
		return r.needsPID("--log, --trace or --docroot")
	}
	owners[0].override(given)
	return nil
}

func (r *Result) needsPID(flags string) error {
	var pids []string
	for _, server := range r.Servers {
		pids = append(pids, fmt.Sprint(server.PID))
	}
	return fmt.Errorf("several PHP-FPM masters are running: say which one %s is for with --pid (%s)", flags, strings.Join(pids, ", "))
}

func (s *Server) serves(given load.Inputs) bool {
	return slices.ContainsFunc(s.sites, func(site *host.Site) bool { return names(given.Docroots, site.Source) }) ||
		slices.ContainsFunc(s.logs(), func(log string) bool { return names(given.Logs, log) })
}

// names reports whether one of the user's paths leads to a file.
func names(given []string, path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(given, func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	})
}

// override replaces what was found with what the user gave. Logs alone keep the sites' document roots, and document
// roots alone keep their sites' logs.
func (s *Server) override(given load.Inputs) {
	s.trafficGiven = true
	switch {
	case len(s.sites) == 0 || len(given.Traces) > 0 || len(given.Logs) > 0 && len(given.Docroots) > 0:
		s.inputs = given
	case len(given.Docroots) > 0:
		s.inputs = given
		for _, site := range s.sites {
			if names(given.Docroots, site.Source) {
				s.inputs.Logs = append(s.inputs.Logs, pathsOf(site.Logs)...)
			}
		}
		slices.Sort(s.inputs.Logs)
		s.inputs.Logs = slices.Compact(s.inputs.Logs)
	case slices.ContainsFunc(given.Logs, isNoPlainFile):
		s.inputs = given
		for _, site := range s.sites {
			s.inputs.Docroots = append(s.inputs.Docroots, site.Source)
		}
	default:
		s.replaceLogs(given)
	}
}

func pathsOf(logs []sites.Log) []string {
	var paths []string
	for _, log := range logs {
		paths = append(paths, log.Path)
	}
	return paths
}

func isNoPlainFile(path string) bool {
	info, err := os.Stat(path)
	return err != nil || !info.Mode().IsRegular()
}

// replaceLogs gives a log to the sites that write it or an older part of it, such as access.log.1, or else to all.
func (s *Server) replaceLogs(given load.Inputs) {
	found := s.sites
	s.sites = nil
	for _, site := range found {
		changed := *site
		changed.Logs = nil
		for _, path := range given.Logs {
			writes := func(site *host.Site) bool {
				full, _ := filepath.Abs(path)
				return slices.ContainsFunc(site.Logs, func(log sites.Log) bool { return strings.HasPrefix(full, log.Path) })
			}
			if writes(site) || !slices.ContainsFunc(found, writes) {
				changed.Logs = append(changed.Logs, sites.Log{Path: path, Format: given.LogFormat})
			}
		}
		s.sites = append(s.sites, &changed)
	}
}
