package live

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// Above these, hit counts are scaled down, to keep a saved workload small.
const (
	maxSavedIncludes = 1 << 17 // of one script
	maxSavedFetches  = 1 << 19 // of all entries
)

// Workload turns a reading with lists into something to replay. Its Notes say what the lists cannot show.
func (s *Status) Workload() (*workload.Workload, error) {
	php := s.Target.PHP.String()
	work := &workload.Workload{Sizes: workload.Measured}
	if s.OPcache != nil && len(s.OPcache.Scripts) > 0 {
		work.Header = workload.Header{PHP: php, Engine: workload.OPcache, EngineVersion: php}
		s.OPcache.addFiles(work)
		s.OPcache.addRequests(work, s.now)
		work.LowerBounds = s.OPcache.lowerBounds()
		work.Notes = append(work.Notes, "The requests are made up from hit counts, so only totals mean something; `apctune record` gives true routes.")
	}
	if s.APCu != nil && len(s.APCu.List) > 0 {
		s.APCu.addEntries(work, s.now)
		NameAPCu(work, s.Target.PHP, s.Target.APCu)
	}
	if len(work.Events) == 0 {
		return nil, errors.New("no cached scripts or entries could be listed: let the site serve its usual traffic first, " +
			"and ask a pool that has OPcache on")
	}
	work.Header.Exhausted = s.Exhausted()
	return work, nil
}

// NameAPCu keeps the version of APCu with a workload. A header has room for one engine, so beside scripts it goes in a note.
func NameAPCu(work *workload.Workload, php, apcu directives.Version) {
	if work.Header.Engine == "" {
		work.Header = workload.Header{PHP: php.String(), Engine: workload.APCu, EngineVersion: apcu.String()}
	} else if !apcu.IsZero() {
		work.Notes = append(work.Notes, fmt.Sprintf("The server has APCu %s: forecast with --apcu %[1]s.", apcu))
	}
}

func (o *OPcache) addFiles(work *workload.Workload) {
	slices.SortFunc(o.Scripts, func(a, b Script) int { return cmp.Or(cmp.Compare(b.Hits, a.Hits), cmp.Compare(a.Path, b.Path)) })
	var total, preloaded int64
	for _, script := range o.Scripts {
		total += script.Bytes
		if script.Preloaded {
			preloaded += script.Bytes
			work.Header.PreloadBytes += script.Bytes + ScriptPadding
			work.Header.PreloadKeys++
			continue
		}
		// The typical ratio stands in for the size of a source that is not on this machine.
		file := workload.File{Path: script.Path, CachedBytes: script.Bytes, SourceBytes: max(script.Bytes-1000, 0) * 10 / 23}
		if info, err := os.Stat(script.Path); err == nil {
			file.SourceBytes = info.Size()
		}
		work.Files = append(work.Files, file)
	}
	overheads := o.Overheads(total)
	overheads.InternedBase += int64(overheads.Interned * float64(preloaded))
	overheads.Spread(work)
}

// addRequests reproduces every script's number of includes with few routes: route N is requested 2^N times, and holds the
// scripts whose count has that bit set.
func (o *OPcache) addRequests(work *workload.Workload, now int64) {
	scripts := slices.DeleteFunc(slices.Clone(o.Scripts), func(script Script) bool { return script.Preloaded })
	if len(scripts) == 0 {
		return
	}
	scale := scripts[0].Hits/maxSavedIncludes + 1
	if scale > 1 {
		work.Notes = append(work.Notes, fmt.Sprintf("The scripts' hit counts are divided by %s.", words.Count(scale)))
	}
	for requests := int64(1); requests <= maxSavedIncludes; requests <<= 1 {
		route := workload.Route{Name: fmt.Sprintf("times-%d", requests)}
		for id, script := range scripts {
			if includes := script.Hits/scale + 1; includes&requests != 0 {
				route.Files = append(route.Files, uint32(id))
			}
		}
		if len(route.Files) == 0 {
			continue
		}
		for i := range requests {
			at := now - o.CountingSeconds + o.CountingSeconds*(2*i+1)/(2*requests)
			work.Events = append(work.Events, workload.Event{Time: uint32(at), ID: uint32(len(work.Routes))})
		}
		work.Routes = append(work.Routes, route)
	}
	slices.SortStableFunc(work.Events, func(a, b workload.Event) int { return cmp.Compare(a.Time, b.Time) })
}

// lowerBounds says why the list of scripts may not be all that the server needs.
func (o *OPcache) lowerBounds() (reasons []string) {
	switch {
	case o.IsFull():
		reasons = append(reasons, "OPcache was full, so the scripts that did not fit are missing.")
	case o.CacheFull > 0:
		reasons = append(reasons, "OPcache has restarted for lack of room, so the scripts that were not used since then are missing.")
	}
	if o.StringsFull() {
		reasons = append(reasons, "The interned buffer had no room, so the strings that did not fit are not counted.")
	}
	return reasons
}

// What an APCu 5.1 entry takes beside the text of its key and value, before rounding.
const (
	entryOverhead  = 96
	stringOverhead = 25
)

func (a *APCu) addEntries(work *workload.Workload, now int64) {
	var hits int64
	for _, entry := range a.List {
		hits += entry.Hits
	}
	scale := hits/maxSavedFetches + 1
	var gets []workload.Event
	for i, entry := range a.List {
		id, key := uint32(i), entry.Key
		if !a.plainKeys {
			key = StandInKey(key, entry.KeyBytes)
		}
		valueBytes := entry.Bytes - entryOverhead - int64((entry.KeyBytes+stringOverhead+7)&^7) - stringOverhead
		work.Keys = append(work.Keys, key)
		work.Ops = append(work.Ops, workload.UserOp{Key: id, Bytes: uint32(max(valueBytes, 0)), TTL: int32(min(entry.TTL, math.MaxInt32))})
		work.Events = append(work.Events, workload.Event{Time: uint32(now), ID: id, Kind: workload.Store})
		gets = append(gets, slices.Repeat([]workload.Event{{Time: uint32(now), ID: id, Kind: workload.Get}}, int(max(entry.Hits/scale, 0)))...)
	}
	work.Events = append(work.Events, gets...)
	work.Notes = append(work.Notes, "The APCu entries are those that were cached at one moment. Entries that come and go need more.")
	switch {
	case a.CacheFull > 0:
		work.LowerBounds = append(work.LowerBounds, "APCu was wiped for lack of room, so the entries that were not stored since then are missing.")
	case int64(len(a.List)) < a.Entries/2:
		work.LowerBounds = append(work.LowerBounds, "Most of APCu's entries had expired or could not be listed, so they are missing.")
	}
}
