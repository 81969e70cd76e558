package check

import (
	"context"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// replayForCharts replays every site's log on an estimate of its code, with the current and the advised settings. It
// changes no advice, so that every format gives the same sizes.
func (s *Server) replayForCharts(ctx context.Context) error {
	sites := s.sitesToLoad()
	if len(sites) == 0 {
		return nil
	}
	charts, err := s.replaySites(ctx, sites)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		s.Problems = append(s.Problems, host.Problem{Message: "there are no charts, since the logs could not be replayed: " + err.Error()})
	default:
		s.Charts = &charts
	}
	return nil
}

func (s *Server) replaySites(ctx context.Context, sites []load.Site) (verdict.Result, error) {
	charts := s.Result
	work, err := load.Workload(ctx, load.Inputs{Sites: sites, Target: s.target})
	if err != nil {
		return charts, err
	}
	simulator, err := simulate.New(work)
	if err != nil {
		return charts, err
	}
	for _, outlook := range []*verdict.Outlook{&charts.Current, &charts.Recommended} {
		if outlook.Counters, err = simulator.Run(ctx, outlook.Candidate); err != nil {
			return charts, err
		}
	}
	search, err := tune.Run(ctx, simulator, s.Recommended.Candidate, tune.Options{Only: []string{tune.SizeSetting(workload.OPcache)}})
	charts.Needs = search.Needs
	return charts, err
}
