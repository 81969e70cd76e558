package live

import (
	"fmt"
	"time"

	"github.com/apctune/apctune/internal/words"
)

// Section is the explained figures of one cache, or the reason why it has none. Its text is not yet safe for a terminal.
type Section struct {
	Title   string
	Figures []Figure
	Missing string
}

// Figure is one line of a Section.
type Figure struct{ Name, Value, Meaning string }

// Sections explains OPcache, APCu and the realpath cache, in that order.
func (s *Status) Sections() []Section {
	sections := []Section{
		{Title: "OPcache", Missing: s.whyMissing("opcache")},
		{Title: "APCu", Missing: s.whyMissing("apcu")},
		{Title: "Realpath cache", Missing: s.whyMissing("realpath")},
	}
	if s.OPcache != nil {
		sections[0].Title += ", up for " + seconds(s.OPcache.UptimeSeconds)
		sections[0].Figures = s.OPcache.explain()
	}
	if s.APCu != nil {
		sections[1].Title += " " + s.Target.APCu.String()
		sections[1].Figures = s.APCu.explain()
	}
	if r := s.Realpath; r != nil {
		sections[2].Title += " of the worker that answered"
		sections[2].Figures = []Figure{
			{"Memory", bytesOf(r.UsedBytes, r.MemoryBytes), "when full, new paths are looked up on disk each time"},
			{"Entries", words.Count(r.Entries), "one for each file and each folder above it"},
		}
	}
	return sections
}

func (s *Status) whyMissing(part string) string {
	for _, missing := range s.Missing {
		if missing.Part == part {
			return missing.Reason
		}
	}
	return ""
}

func (o *OPcache) explain() []Figure {
	figures := []Figure{
		o.state(),
		{"Memory", bytesOf(o.UsedBytes, o.MemoryBytes), "scripts, the key table and the whole interned buffer"},
		{"Wasted", words.Bytes(o.WastedBytes), "old copies of changed files, freed only by a restart"},
		{"Free", words.Bytes(o.FreeBytes), "room for more scripts; nothing is ever evicted"},
		{"Interned strings", bytesOf(o.InternedUsedBytes, o.InternedBytes), "shared names and literals; " + words.Bytes(o.InternedIndex()) + " is their index"},
		{"Scripts", words.Count(o.Entries), "compiled files, of all pools together"},
		{"Keys", countOf(o.Keys, o.MaxKeys), "one for each script and each other spelling of its path"},
		{"Hits", hitsOf(o.Hits, o.HitRatio()), "includes served from the cache in the last " + seconds(o.CountingSeconds)},
		{"Misses", words.Count(o.Misses), "includes that had to be compiled"},
		{"Restarts", words.Count(o.CacheFull + o.ManualRestarts),
			fmt.Sprintf("emptied: %d for memory, %d for keys, %d on request", o.OOMRestarts, o.HashRestarts, o.ManualRestarts)},
	}
	if o.JITBytes > 0 {
		figures = append(figures, Figure{"JIT", bytesOf(o.JITUsedBytes, o.JITBytes), "machine code, on top of the memory above"})
	}
	return figures
}

func (o *OPcache) state() Figure {
	switch {
	case o.RestartPending:
		return Figure{"State", "restart pending", "the cache is off until no request is using it"}
	case o.Full:
		return Figure{"State", "full", "other scripts are compiled anew on every request"}
	}
	return Figure{"State", "not full", "new scripts are stored while they fit"}
}

func (a *APCu) explain() []Figure {
	return []Figure{
		{"Memory", bytesOf(a.UsedBytes, a.MemoryBytes), "entries, expired ones included, and the slot table"},
		{"Largest free block", words.Bytes(a.LargestFreeBlock), "the largest value that fits now"},
		{"Fragmentation", words.Percent(a.Fragmentation()), "the share of free memory outside that block"},
		{"Entries", words.Count(a.Entries), "of all pools together"},
		{"Hits", hitsOf(a.Hits, a.HitRatio()), "fetches that found their key, since the last wipe"},
		{"Misses", words.Count(a.Misses), "fetches that did not"},
		{"Expunges", words.Count(a.CacheFull), "times that the cache was wiped for lack of room"},
	}
}

func bytesOf(used, size int64) string {
	if size == 0 {
		return "off"
	}
	return fmt.Sprintf("%s of %s (%s)", words.Bytes(used), words.Bytes(size), words.Percent(share(used, size)))
}

func countOf(used, size int64) string {
	return fmt.Sprintf("%s of %s (%s)", words.Count(used), words.Count(size), words.Percent(share(used, size)))
}

func hitsOf(hits int64, ratio float64) string {
	if hits == 0 {
		return "0"
	}
	return fmt.Sprintf("%s (%s)", words.Count(hits), words.Percent(ratio))
}

func seconds(n int64) string { return words.Duration(time.Duration(n) * time.Second) }
