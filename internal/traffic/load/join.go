package load

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/apctune/apctune/simulate/workload"
)

// join makes one workload of the sites that share a cache.
func join(sites []*site) (*workload.Workload, error) {
	w := joinCode(sites, func(w *workload.Workload) *workload.Workload { return w })
	w.Notes = sentences(sites, func(w *workload.Workload) []string { return w.Notes })
	w.LowerBounds = sentences(sites, func(w *workload.Workload) []string { return w.LowerBounds })
	if len(w.separated) > 0 {
		w.Notes = append(w.Notes, fmt.Sprintf("The scripts of %s have the same paths as those of an earlier trace. "+
			"Each trace is counted as a site with its own copy. For a single site, give one trace.", siteNames(w.separated)))
	}
	if w.shared > 0 {
		w.Notes = append(w.Notes, "Scripts with the same path and content in several sites are counted once, as PHP caches them once.")
	}
	if err := joinHeaders(w.Workload, sites); err != nil {
		return nil, err
	}
	w.Events = w.joinEvents(sites)
	if slices.ContainsFunc(sites, func(s *site) bool { return s.work.Low != nil }) {
		w.Low = w.bound(joinCode(sites, func(w *workload.Workload) *workload.Workload { return cmp.Or(w.Low, w) }))
		w.High = w.bound(joinCode(sites, func(w *workload.Workload) *workload.Workload { return cmp.Or(w.High, w) }))
	}
	return w.Workload, nil
}

// sentences gathers the sites' notes or lower bounds. One that does not hold for all starts with the sites' names.
func sentences(sites []*site, of func(*workload.Workload) []string) []string {
	var texts []string
	holdsFor := map[string][]*site{}
	for _, s := range sites {
		for _, text := range of(s.work) {
			if holdsFor[text] == nil {
				texts = append(texts, text)
			}
			holdsFor[text] = append(holdsFor[text], s)
		}
	}
	for i, text := range texts {
		if len(holdsFor[text]) < len(sites) {
			texts[i] = siteNames(holdsFor[text]) + ": " + text
		}
	}
	return texts
}

// joinHeaders takes the engine and its version from the best source: scripts before the user cache, and a trace before
// an estimate.
func joinHeaders(w *workload.Workload, sites []*site) error {
	dependable := []workload.Sizes{workload.Measured, workload.Estimated, workload.Assumed}
	rank := func(s *site) int { return 2*count(len(s.work.Files) > 0) + count(s.trace != nil) }
	first := slices.MaxFunc(sites, func(a, b *site) int { return cmp.Compare(rank(a), rank(b)) })
	lead := first.work.Header
	h := workload.Header{PHP: lead.PHP, Engine: lead.Engine, EngineVersion: lead.EngineVersion}
	for _, s := range sites {
		own := s.work.Header
		switch {
		case (own.Engine == workload.APC) != (h.Engine == workload.APC):
			return fmt.Errorf("%s has sizes for %s and %s has sizes for %s, which cannot share a cache; give sites of one engine, and --apc for legacy APC",
				first.source, h.Engine, s.source, own.Engine)
		case own.Engine == workload.APCu && h.Engine != workload.APCu:
			w.Notes = append(w.Notes, fmt.Sprintf("The server has APCu %s: forecast with --apcu %[1]s.", own.EngineVersion))
		case s.trace != nil && minorVersion(own.PHP) != minorVersion(h.PHP):
			w.Notes = append(w.Notes, fmt.Sprintf("%s was recorded on PHP %s and %s on PHP %s. Script sizes differ between versions.",
				first.name, h.PHP, s.name, own.PHP))
		}
		h.InternedBase, h.KeyBytes = max(h.InternedBase, own.InternedBase), max(h.KeyBytes, own.KeyBytes)
		h.PreloadBytes += own.PreloadBytes
		h.PreloadKeys += own.PreloadKeys
		addLimits(&h.Exhausted, own.Exhausted)
		w.Sizes = dependable[max(slices.Index(dependable, w.Sizes), slices.Index(dependable, s.work.Sizes), 0)]
	}
	w.Header = h
	return nil
}

func minorVersion(php string) string { return php[:min(len(php), len("8.2"))] }

// addLimits adds up, because sites that each filled a cache of their own need all of that room in a shared one.
func addLimits(sum *workload.Limits, more workload.Limits) {
	sum.MemoryBytes += more.MemoryBytes
	sum.InternedBytes += more.InternedBytes
	sum.Keys += more.Keys
	sum.APCuBytes += more.APCuBytes
	sum.UncachedBytes += more.UncachedBytes
}

// joinEvents merges the sites' events by time. Sites keep their own user-cache keys, even where names are equal.
func (j *joined) joinEvents(sites []*site) []workload.Event {
	opShifts := make([]uint32, len(sites))
	for i, s := range sites {
		opShifts[i] = uint32(len(j.Ops))
		for _, op := range s.work.Ops {
			op.Key += uint32(len(j.Keys))
			j.Ops = append(j.Ops, op)
		}
		j.Keys = append(j.Keys, s.work.Keys...)
	}
	first, last := alignInTime(sites)
	if first > last {
		return nil
	}
	all := func(yield func(workload.Event) bool) {
		for i, s := range sites {
			for _, event := range s.work.Events {
				switch event.Kind {
				case workload.Request:
					event.ID += j.routeShifts[i]
				case workload.Change:
					event.ID = j.fileIDs[i][event.ID]
				case workload.Get, workload.Store, workload.Delete:
					event.ID += opShifts[i]
				}
				if !yield(event) {
					return
				}
			}
		}
	}
	return sortByTime(all, all, first, last, eventTime)
}

// alignInTime moves a site that has no log, and was recorded at another time, to the start of the others. Sites share
// a cache at the same time, and an expiring entry of one must meet those of the other. It gives the whole period.
func alignInTime(sites []*site) (first, last uint32) {
	first = math.MaxUint32
	rank := func(s *site) int { return 2*count(len(s.logs) > 0) + count(s.trace != nil) }
	ordered := slices.SortedStableFunc(slices.Values(sites), func(a, b *site) int { return cmp.Compare(rank(b), rank(a)) })
	for _, s := range ordered {
		events := s.work.Events
		if len(events) == 0 {
			continue
		}
		start, end := events[0].Time, events[len(events)-1].Time
		if len(s.logs) == 0 && first <= last && (start > last || end < first) {
			for i := range events {
				events[i].Time = uint32(min(uint64(first)+uint64(events[i].Time-start), math.MaxUint32))
			}
		}
		first, last = min(first, events[0].Time), max(last, events[len(events)-1].Time)
	}
	return first, last
}

// bound completes the code of an estimate's bound with all else that j has. Its files may be numbered differently.
func (j *joined) bound(code *joined) *workload.Workload {
	w := code.Workload
	w.Header, w.Sizes, w.Keys, w.Ops, w.Events = j.Header, j.Sizes, j.Keys, j.Ops, j.Events
	if slices.ContainsFunc(w.Events, func(e workload.Event) bool { return e.Kind == workload.Change }) {
		w.Events = slices.Clone(w.Events)
		for i, event := range w.Events {
			if event.Kind == workload.Change {
				w.Events[i].ID = code.byPath[j.Files[event.ID].Path]
			}
		}
	}
	return w
}
