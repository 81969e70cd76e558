package estimate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// A script's rank is the size of the likelier scripts, as a share of what is expected to load. So those up to 1 make
// the estimate. The bounds also scale the sizes, which these ranks allow for.
const (
	lowRank   = model.LowFactor / lowSizes
	usualRank = 0.8 // scripts up to this rank load on every request of their entry script
	highRank  = model.HighFactor / highSizes
)

// fewScripts is too few for averages. In so small an application, the walk alone decides.
const fewScripts = 50

func (s *source) plan(ctx context.Context, kinds []Kind) (*plan, error) {
	p := &plan{sizes: workload.Estimated, lowerBounds: slices.Clone(s.known.LowerBounds)}
	entries, scripts, err := s.survey(ctx, p, kinds)
	if err != nil {
		return nil, err
	}
	p.files = s.sizedFiles(scripts)
	p.likely, p.high = slices.Clone(p.low), slices.Clone(p.low)
	ranks := rank(scripts, s.breadth(p))
	for i, e := range entries {
		e.fill(p, scripts, ranks, i == 0)
	}
	p.notes = []string{s.note(ranks)}
	if unreadable := s.tree.Unreadable; len(unreadable) > 0 {
		p.lowerBounds = append(p.lowerBounds, fmt.Sprintf("Some files or folders could not be read (%s in all, first %s), so they are not counted. "+
			"Run as a user who may read them.", words.Count(len(unreadable)), unreadable[0]))
	}
	return p, nil
}

// rank sorts the scripts by how likely they are, and works out how much code to expect.
func rank(scripts []Script, kinds int) []float64 {
	ranks, shares, sizes := make([]float64, len(scripts)), make([]float64, len(scripts)), make([]float64, len(scripts))
	var order []int
	var expected float64
	for id, script := range scripts {
		ranks[id] = math.Inf(1)
		if !script.Barred {
			shares[id], sizes[id] = model.Fitted.Share(script.Traits, kinds), model.Fitted.Sizes(script.Counts).Code()
			expected += shares[id] * sizes[id]
			order = append(order, id)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(shares[b], shares[a]), cmp.Compare(scripts[b].chance, scripts[a].chance))
	})
	var likelier float64
	for _, id := range order {
		ranks[id] = (likelier + sizes[id]/2) / expected
		likelier += sizes[id]
		if len(order) < fewScripts {
			ranks[id] = rankByChance(scripts[id].chance)
		}
	}
	return ranks
}

func rankByChance(chance float32) float64 {
	switch {
	case chance > reach.Usually:
		return 0
	case chance >= reach.Sometimes:
		return 1
	}
	return highRank
}

// fill adds to the entry's routes the scripts that follow its own. The first entry also takes those that no walk reached.
func (e *entry) fill(p *plan, scripts []Script, ranks []float64, isFirst bool) {
	var least, always, leastAtTimes, atTimes, perhaps []uint32
	placed := map[int]bool{}
	for _, script := range e.scripts {
		placed[script] = true
	}
	for _, r := range e.reached {
		if placed[r.File] || ranks[r.File] > usualRank || r.Chance < scripts[r.File].chance/2 {
			continue
		}
		placed[r.File] = true
		always = append(always, uint32(r.File))
		if ranks[r.File] <= lowRank {
			least = append(least, uint32(r.File))
		}
	}
	for id, script := range scripts {
		isOurs := script.entry == e || script.entry == nil && isFirst
		switch {
		case placed[id] || !isOurs:
		case ranks[id] <= lowRank:
			leastAtTimes = append(leastAtTimes, uint32(id))
		case ranks[id] <= 1:
			atTimes = append(atTimes, uint32(id))
		case ranks[id] <= highRank:
			perhaps = append(perhaps, uint32(id))
		}
	}
	e.extend(p.low, least, leastAtTimes)
	e.extend(p.likely, always, leastAtTimes, atTimes)
	e.extend(p.high, always, leastAtTimes, atTimes, perhaps)
}

// extend gives each of the entry's routes all of the first list, and a share of each other list.
func (e *entry) extend(all []workload.Route, always []uint32, shared ...[]uint32) {
	routes := make([]workload.Route, len(e.routes))
	for i, route := range e.routes {
		routes[i] = all[route]
		routes[i].Files = slices.Concat(routes[i].Files, always)
	}
	for _, files := range shared {
		deal(routes, files)
	}
	for i, route := range e.routes {
		all[route] = routes[i]
	}
}

func (s *source) note(ranks []float64) string {
	expected := 0
	for _, rank := range ranks {
		if rank <= 1 {
			expected++
		}
	}
	return fmt.Sprintf("Sizes are estimated from the source code: about %s of its %s PHP files are expected to load. "+
		"To measure them, run apctune record.", words.Count(expected), words.Count(len(ranks)))
}
