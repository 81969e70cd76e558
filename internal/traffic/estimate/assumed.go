package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// profiles is the basis of an estimate when there is only a log.
type profiles struct {
	target directives.Target
	votes  *votes
}

func newProfiles(target directives.Target) *profiles { return &profiles{target, newVotes()} }

func (p *profiles) admits(e *accesslog.Entry) bool {
	p.votes.add(e)
	return e.Status != notFound || len(e.Query) > 0 || accesslog.ScriptEnd(e.Path) != len(e.Path)
}

func (p *profiles) checkFit() ([]string, error) { return nil, nil }
func (p *profiles) knows([]byte) bool           { return false }
func (p *profiles) entryURLs() []string         { return []string{"/"} }

func (p *profiles) choose(kinds []Kind) (chosen profile, why string) {
	if p.target.App != "" {
		if at := slices.IndexFunc(profileTable, func(row profile) bool { return row.name == p.target.App }); at >= 0 {
			return profileTable[at], "the profile of " + p.target.App
		}
		return profileTable[0], fmt.Sprintf("a generic profile, as there is none for %q", p.target.App)
	}
	best, requests := p.votes.leader(), 0
	for _, kind := range kinds {
		requests += kind.Requests
	}
	if best == 0 || p.votes.total(best)*100 < int64(requests) {
		return profileTable[0], "a generic profile, as the URLs do not give the application away (see --app)"
	}
	return profileTable[best], "the profile of " + profileTable[best].name + ", recognised from the URLs"
}

func (p *profiles) plan(_ context.Context, kinds []Kind) (*plan, error) {
	chosen, why := p.choose(kinds)
	origin := "judged from the size of such code, not measured"
	if chosen.measured != "" {
		origin = "measured on " + chosen.measured
	}
	result := &plan{sizes: workload.Assumed, files: chosen.files(p.target), notes: []string{fmt.Sprintf(
		"This is a rough guide. A log names no files, so they come from %s; it was %s. "+
			"Add --docroot for an estimate from your code, or measure with apctune record.", why, origin)}}
	ids := make([]uint32, chosen.most)
	for i := range ids {
		ids[i] = uint32(i)
	}
	result.low, result.routeOfKind = commonestRoutes(kinds, func(string) int { return 0 })
	for i := range result.low {
		result.low[i].Files = ids[:chosen.perRequest]
	}
	result.likely = slices.Clone(result.low)
	deal(result.likely, ids[chosen.perRequest:chosen.typical])
	result.high = slices.Clone(result.likely)
	deal(result.high, ids[chosen.typical:])
	return result, nil
}

// files spreads the sizes exponentially about the mean, in an order that gives every stretch of them the same mix.
func (p profile) files(target directives.Target) []workload.File {
	files := make([]workload.File, p.most)
	for i := range files {
		_, quantile := math.Modf(float64(i+1) * math.Phi)
		length := int64(-math.Log(1-quantile) * p.meanKB * 1024)
		files[i] = sizedBySource(fmt.Sprintf("/assumed/%s/%05d.php", p.name, i), length, target)
	}
	return files
}
