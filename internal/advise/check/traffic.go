package check

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/sites"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/simulate"
)

// Traffic is what a server's logs held.
type Traffic struct {
	LogEntries int  `json:"log_entries"`
	Replayed   bool `json:"replayed"` // the advice rests on it, and not on the reading alone
}

// HasTraffic reports whether ReadTraffic has anything to read.
func (r *Result) HasTraffic() bool {
	return slices.ContainsFunc(r.Servers, func(s *Server) bool { return s.needsReplay() || s.hasRunOut() && len(s.sites) > 0 || len(s.logs()) > 0 })
}

// ReadTraffic reads the servers' logs. Where a reading does not show what the cache needs, it also looks at the sites'
// code, and judges the server again.
func (r *Result) ReadTraffic(ctx context.Context) error {
	for _, server := range r.Servers {
		if err := server.readTraffic(ctx, r.options); err != nil {
			return err
		}
		server.Sites = server.allSites()
	}
	if slices.ContainsFunc(r.Servers, (*Server).knowsMoreThanItsReading) {
		if err := r.judge(ctx); err != nil {
			return err
		}
	}
	for _, server := range r.Servers {
		if !r.options.Charts || !server.hasRunOut() || server.Charts != nil {
			continue
		}
		if err := server.replayForCharts(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) readTraffic(ctx context.Context, options Options) error {
	if s.needsReplay() {
		return s.loadWorkload(ctx, options)
	}
	if err := s.countRequests(ctx); err != nil || !s.hasRunOut() {
		return err
	}
	return s.weighMissingSites(ctx)
}

func (s *Server) knowsMoreThanItsReading() bool {
	return s.simulator != nil || s.reading != nil && s.reading.MissingSiteBytes > 0
}

// needsReplay is true for traffic that the user gave, and for an OPcache that is off and so shows nothing.
func (s *Server) needsReplay() bool {
	if s.reading == nil {
		return false
	}
	hasCode := slices.ContainsFunc(s.sites, func(site *host.Site) bool { return site.Source != "" })
	return s.trafficGiven || hasCode && s.OPcache == nil && s.State == verdict.Off
}

func (s *Server) loadWorkload(ctx context.Context, options Options) error {
	inputs := s.inputs
	inputs.Target, inputs.Stdin, inputs.Progress = s.target, options.Traffic.Stdin, options.Traffic.Progress
	if !inputs.Given() {
		inputs.Sites = s.sitesToLoad()
	}
	work, err := load.Workload(ctx, inputs)
	if err == nil {
		s.simulator, err = simulate.New(work)
	}
	switch {
	case err != nil && (s.trafficGiven || ctx.Err() != nil):
		return err
	case err != nil:
		s.Problems = append(s.Problems, host.Problem{Message: "the advice rests on the reading alone, since the sites could not be read: " + err.Error()})
		return nil
	}
	if len(inputs.Sites) == 0 {
		summary := load.Summarize(work)
		s.Traffic = &Traffic{LogEntries: summary.LogEntries, Replayed: true}
		return nil
	}
	// The workload's own counts would not do: it makes up requests for a site whose log has none.
	if err := s.countRequests(ctx); err != nil {
		return err
	}
	s.Traffic = cmp.Or(s.Traffic, &Traffic{})
	s.Traffic.Replayed = true
	return nil
}

func (s *Server) sitesToLoad() []load.Site {
	var all []load.Site
	for _, site := range s.sites {
		if site.Source != "" || len(site.Logs) > 0 {
			all = append(all, toLoad(site))
		}
	}
	return all
}

func toLoad(site *host.Site) load.Site {
	one := load.Site{Name: site.Name, Docroot: site.Source, Hosts: site.Hosts}
	for _, log := range site.Logs {
		one.Logs, one.LogFormat = append(one.Logs, log.Path), log.Format
	}
	return one
}

// logs lists each of the sites' logs once.
func (s *Server) logs() []string {
	var paths []string
	for _, site := range s.sites {
		for _, log := range site.Logs {
			paths = append(paths, log.Path)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func (s *Server) countRequests(ctx context.Context) error {
	paths := s.logs()
	counts, errs := make([]load.Count, len(paths)), make([]error, len(paths))
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for i, path := range paths {
		readers.Go(func() error {
			counts[i], errs[i] = load.CountRequests(ctx, path)
			return ctx.Err()
		})
	}
	if err := readers.Wait(); err != nil || len(paths) == 0 {
		return err
	}
	s.Traffic, s.requests = &Traffic{}, map[string]int{}
	for i, path := range paths {
		if errs[i] != nil {
			s.Problems = append(s.Problems, host.Problem{Message: fmt.Sprintf("a log was not counted: %v", errs[i])})
			continue
		}
		s.Traffic.LogEntries += counts[i].Entries
		s.addRequests(path, counts[i])
	}
	return nil
}

// addRequests gives a log's requests to the sites that write it: by host if the log names hosts, and else only if
// there is one such site.
func (s *Server) addRequests(path string, count load.Count) {
	writers := slices.DeleteFunc(slices.Clone(s.sites), func(site *host.Site) bool {
		return !slices.ContainsFunc(site.Logs, func(log sites.Log) bool { return log.Path == path })
	})
	if len(writers) == 1 {
		s.requests[writers[0].Name] += count.ByHost[""]
	}
	for _, site := range writers {
		for _, name := range site.Hosts {
			if requests, named := count.ByHost[strings.ToLower(name)]; named {
				s.requests[site.Name] += requests
			}
		}
	}
}
