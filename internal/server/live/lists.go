package live

import (
	"cmp"
	"slices"
)

// TakeLists adds the scripts and entries of another reading. Listing counts as one miss, so the counters stay.
func (s *Status) TakeLists(listed *Status) {
	if s.OPcache != nil && listed.OPcache != nil {
		s.OPcache.Scripts = listed.OPcache.Scripts
	}
	if s.APCu != nil && listed.APCu != nil {
		s.APCu.List, s.APCu.plainKeys = listed.APCu.List, listed.APCu.plainKeys
	}
}

// dropPartialLists forgets a pasted list that was cut short, since it would pass for all that is cached.
func (s *Status) dropPartialLists() {
	if o := s.OPcache; o != nil && len(o.Scripts) > 0 && int64(len(o.Scripts))*10 < o.Entries*9 {
		o.Scripts = nil
		s.Notes = append(s.Notes, "The text lists only some of the cached scripts, so only the totals are used.")
	}
	if a := s.APCu; a != nil && int64(len(a.List)) < a.Entries {
		a.List = nil
	}
}

// KeepLargest cuts the lists of scripts and entries down to n each.
func (s *Status) KeepLargest(n int) {
	if s.OPcache != nil {
		s.OPcache.Scripts = largest(s.OPcache.Scripts, n, func(script Script) int64 { return script.Bytes })
	}
	if s.APCu != nil {
		s.APCu.List = largest(s.APCu.List, n, func(entry Entry) int64 { return entry.Bytes })
	}
}

func largest[T any](items []T, n int, size func(T) int64) []T {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(size(b), size(a)) })
	return items[:min(n, len(items))]
}
