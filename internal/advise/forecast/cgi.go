package forecast

import (
	"cmp"
	"context"
	"errors"

	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/filecache"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// CGIComparison is the result of the simulate command under plain CGI. Its candidates are the ways to run OPcache.
type CGIComparison struct {
	Basis
	Candidates     []CGICandidate            `json:"candidates"`
	Tenants        []filecache.Tenant        `json:"tenants"`
	Recommendation neighbours.Recommendation `json:"recommendation"`

	Forecast neighbours.CGIForecast `json:"-"`
}

// CGICandidate is one way to run OPcache: its counters, and what a request then costs.
type CGICandidate struct {
	Outcome
	requestCost
}

type requestCost = filecache.Outcome

// CompareCGI compares no cache, shared memory and the on-disk cache.
func (s *Session) CompareCGI(ctx context.Context) (CGIComparison, error) {
	if s.Engine() != workload.OPcache {
		return CGIComparison{}, errors.New("under plain CGI, the memory of APC and APCu dies with each request, so nothing is reused: use FastCGI or FPM")
	}
	f := neighbours.CGI(s.Workload())
	c := CGIComparison{Basis: s.Basis(), Tenants: words.List(f.Tenants), Recommendation: f.Recommendation, Forecast: f}
	c.Notes = append(f.Notes, c.Notes...)
	folder := cmp.Or(s.Current.Values.Text("opcache.file_cache"), tune.DefaultFileCache)
	settings := map[filecache.Mode][]Setting{
		filecache.NoCache:      {{"opcache.enable", "0"}, {"opcache.file_cache", ""}, {"opcache.file_cache_only", "0"}},
		filecache.SharedMemory: {{"opcache.enable", "1"}, {"opcache.file_cache", ""}, {"opcache.file_cache_only", "0"}},
		filecache.FileCache:    {{"opcache.enable", "1"}, {"opcache.file_cache", folder}, {"opcache.file_cache_only", "1"}},
	}
	for _, cost := range f.Outcomes {
		values, err := apply(s.Current.Values, "--sapi cgi", settings[cost.Mode])
		if err != nil {
			return c, err
		}
		candidate := s.Candidate(values)
		result, err := s.Simulator.Run(ctx, candidate)
		if err != nil {
			return c, err
		}
		c.Candidates = append(c.Candidates, CGICandidate{s.Outcome(candidate, result), cost})
	}
	return c, nil
}
