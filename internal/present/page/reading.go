package page

import (
	"fmt"
	"time"

	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
)

// Section is the explained figures of one cache, or the reason why it has none. Its text is not yet safe for a terminal.
type Section struct {
	Title   string
	Figures render.Figures
	Missing string
}

// Sections explains OPcache, APCu and the realpath cache, in that order.
func Sections(s *live.Status) []Section {
	sections := []Section{
		{Title: "OPcache", Missing: s.WhyMissing("opcache")},
		{Title: "APCu", Missing: s.WhyMissing("apcu")},
		{Title: "Realpath cache", Missing: s.WhyMissing("realpath")},
	}
	if s.OPcache != nil {
		sections[0].Figures = opcacheFigures(s)
	}
	if s.OPcache != nil && s.OPcache.UptimeSeconds > 0 {
		sections[0].Title += ", up for " + spanOf(s.OPcache.UptimeSeconds)
	}
	if s.APCu != nil {
		sections[1].Title += " " + s.Target.APCu.String()
		sections[1].Figures = apcuFigures(s.APCu)
	}
	if r := s.Realpath; r != nil {
		sections[2].Title += " of the worker that answered"
		sections[2].Figures = render.Figures{
			liveFigure("Memory", usedBytesOf(r.UsedBytes, r.MemoryBytes), "when full, new paths are looked up on disk each time"),
			liveFigure("Entries", words.Count(r.Entries), "one for each file and each folder above it"),
		}
	}
	return sections
}

func opcacheFigures(s *live.Status) render.Figures {
	o := s.OPcache
	figures := render.Figures{
		opcacheState(o),
		liveFigure("Memory", usedBytesOf(o.UsedBytes, o.MemoryBytes), "scripts, the key table and the whole strings buffer"),
		liveFigure("Wasted", words.Bytes(o.WastedBytes), "old copies of changed files, freed only by a restart"),
		liveFigure("Free", words.Bytes(o.FreeBytes), "room for more scripts; nothing is ever evicted"),
		liveFigure("Interned strings", usedBytesOf(o.InternedUsedBytes, o.InternedBytes), "names and texts that the scripts share"),
		liveFigure("Scripts", words.Count(o.Entries), "compiled files, of all pools together"),
		liveFigure("Keys", usedCountOf(o.Keys, o.MaxKeys), "one for each script and each other spelling of its path"),
		liveFigure("Hits", hitsOf(o.Hits, o.HitRatio()), "includes served from the cache since it was last emptied"),
		liveFigure("Misses", words.Count(o.Misses), "includes that had to be compiled"),
		liveFigure("Restarts", words.Count(o.CacheFull+o.ManualRestarts),
			fmt.Sprintf("emptied: %d for memory, %d for keys, %d on request", o.OOMRestarts, o.HashRestarts, o.ManualRestarts)),
	}
	if why := status.WhyJITIsOff(s); why != "" {
		return append(figures, liveFigure("JIT", "off", why))
	}
	if o.JITBytes > 0 {
		figures = append(figures, liveFigure("JIT", usedBytesOf(o.JITUsedBytes, o.JITBytes), "machine code; the JIT also takes about "+words.Bytes(o.JITScriptBytes)+" of the memory above"))
	}
	return figures
}

func opcacheState(o *live.OPcache) render.Figure {
	switch {
	case o.RestartPending:
		return liveFigure("State", "restart pending", "the cache is off until no request is using it")
	case o.IsFull():
		return liveFigure("State", "full", "other scripts are compiled anew on every request")
	}
	return liveFigure("State", "not full", "new scripts are stored while they fit")
}

func apcuFigures(a *live.APCu) render.Figures {
	return render.Figures{
		liveFigure("Memory", usedBytesOf(a.UsedBytes, a.MemoryBytes), "entries, expired ones included, and the slot table"),
		liveFigure("Largest free block", words.Bytes(a.LargestFreeBlock), "the largest value that fits now"),
		liveFigure("Fragmentation", words.Percent(a.Fragmentation()), "the share of free memory outside that block"),
		liveFigure("Entries", words.Count(a.Entries), "of all pools together"),
		liveFigure("Slots", words.Count(a.Slots), "fetches get slow when there are many entries for each"),
		liveFigure("Hits", hitsOf(a.Hits, a.HitRatio()), "fetches that found their key, since the last wipe"),
		liveFigure("Misses", words.Count(a.Misses), "fetches that did not"),
		liveFigure("Expunges", words.Count(a.CacheFull), "times that the cache was wiped for lack of room"),
	}
}

func usedBytesOf(used, size int64) string {
	if size == 0 {
		return "off"
	}
	return fmt.Sprintf("%s of %s (%s)", words.Bytes(used), words.Bytes(size), words.Percent(float64(used)/float64(max(size, 1))))
}

func usedCountOf(used, size int64) string {
	return fmt.Sprintf("%s of %s (%s)", words.Count(used), words.Count(size), words.Percent(float64(used)/float64(max(size, 1))))
}

func hitsOf(hits int64, ratio float64) string {
	if hits == 0 {
		return "0"
	}
	return fmt.Sprintf("%s (%s)", words.Count(hits), words.Percent(ratio))
}

func spanOf(n int64) string { return words.Duration(time.Duration(n) * time.Second) }

func liveFigure(label, value, meaning string) render.Figure {
	return render.Figure{Label: label, Value: value, Meaning: meaning}
}
