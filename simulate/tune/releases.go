package tune

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// remarkOnReleases says when the need grows with every deploy, so that any size only puts off the day it is full.
func (p plan) remarkOnReleases(v directives.Values) {
	if p.engine == workload.APCu {
		return
	}
	w := p.simulator.Workload()
	deploys := findDeploys(w)
	if len(deploys) == 0 {
		return
	}
	cleared := *w
	cleared.Low, cleared.High, cleared.Events = nil, nil, make([]workload.Event, 0, len(w.Events)+len(deploys))
	for i, event := range w.Events {
		if deploys[i] {
			cleared.Events = append(cleared.Events, workload.Event{Time: event.Time, Kind: workload.Reset})
		}
		cleared.Events = append(cleared.Events, event)
	}
	if least := p.over(&cleared).least(v); least > 0 && least <= p.least*4/5 {
		reset := map[workload.Engine]string{workload.OPcache: "opcache_reset()", workload.APC: "apc_clear_cache()"}[p.engine]
		p.remark(fmt.Sprintf("Old releases pile up in the cache, and no size cures that: the advice covers the %d deploys in this workload, and more will fill it. "+
			"Reload PHP at each deploy, or call %s in a web request; %d MB is then enough.", len(deploys), reset, p.advised(least)))
	}
}

// findDeploys gives the indexes of the events at which a release starts. A trace need not mark them: a new release
// also shows as a copy of an entry script that takes over from the original for good.
func findDeploys(w *workload.Workload) map[int]bool {
	type span struct{ first, last int }
	deploys, uses := map[int]bool{}, map[uint32]span{}
	var entries []uint32 // in order of first use
	for i, event := range w.Events {
		if event.Kind == workload.Release {
			deploys[i] = true
		}
		if event.Kind != workload.Request || len(w.Routes[event.ID].Files) == 0 {
			continue
		}
		entry := w.Routes[event.ID].Files[0]
		use, seen := uses[entry]
		if !seen {
			use.first, entries = i, append(entries, entry)
		}
		uses[entry] = span{use.first, i}
	}
	if len(deploys) > 0 || len(entries) == 0 {
		return deploys
	}
	// Only the first entry script's copies are followed, so that each release counts once.
	previous := entries[0]
	for _, entry := range entries[1:] {
		if content := w.Files[entry].Content; content != "" && content == w.Files[previous].Content && uses[previous].last < uses[entry].first {
			deploys[uses[previous].last+1], previous = true, entry
		}
	}
	return deploys
}
