package check

import (
	"context"
	"errors"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/traffic/load"
)

// Found is what another command needs to work on a server that Start has found.
type Found struct {
	Name    string
	Source  *live.Reader // with Lists on
	Sites   []usage.Known
	Files   *directives.Config // nil if none could be read
	Traffic load.Inputs        // its sites, with their logs and document roots; may be empty
}

// Find lists this machine's servers that answer, the one in the worst state first.
func Find(ctx context.Context) ([]Found, error) {
	result, err := Start(ctx, Options{})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(result.Servers, func(a, b *Server) int { return b.State.Rank() - a.State.Rank() })
	var found []Found
	for _, s := range result.Servers {
		if s.reading != nil {
			found = append(found, Found{
				Name: s.Name(), Source: s.pool, Sites: s.knownSites(), Files: s.files,
				Traffic: load.Inputs{Sites: s.sitesToLoad(), Target: s.target},
			})
		}
	}
	if len(found) == 0 && len(result.Servers) > 0 {
		return nil, errors.New(result.Servers[0].Name() + ": " + result.Servers[0].Cures[0])
	}
	return found, nil
}
