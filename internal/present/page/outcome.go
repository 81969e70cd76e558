package page

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// OutcomeFigures gives the numbers to compare forecasts by. The labels depend only on the basis.
func OutcomeFigures(basis forecast.Basis, o forecast.Outcome) render.Figures {
	var figures render.Figures
	add := func(label, value string) {
		if o.Refusal != "" {
			value = "-"
		}
		figures = append(figures, render.Figure{Label: label, Value: value})
	}
	add("cache full", cacheFullText(o))
	add("hit ratio", words.Percent(o.HitRatio))
	add("misses", words.Count(o.Misses))
	add("failed stores", words.Count(o.FailedStores))
	if basis.Engines[0] == workload.OPcache {
		counters := o.OPcache()
		add("time full", words.Duration(time.Duration(counters.SecondsFull)*time.Second))
		add("miss CPU", "~"+words.Duration(time.Duration(counters.MissCPUSeconds*float64(time.Second)).Round(10*time.Millisecond)))
	}
	if basis.Workload.UserOps > 0 && simulate.TraitsOf(basis.Engines[0]).HoldsScripts {
		user := o.User()
		add("user full", words.Count(user.UserCacheFull))
		add("user hits", words.Percent(float64(user.UserHits)/float64(max(user.UserHits+user.UserMisses, 1))))
		add("user failed", words.Count(user.UserStoreFailures))
	}
	add("used", withRange(words.Bytes, o.UsedBytes, o.UsedBytesRange))
	return append(figures, render.Figure{Label: "verdict", Value: string(o.Verdict)})
}

func cacheFullText(o forecast.Outcome) string {
	text := withRange(words.Count, o.CacheFull, o.CacheFullRange)
	if forKeys := o.OPcache().HashRestarts; forKeys > 0 {
		text += fmt.Sprintf(" (%s for keys)", words.Count(forKeys))
	}
	return text
}

func withRange(show func(int64) string, n int64, span [2]int64) string {
	low, high := show(span[0]), show(span[1])
	if low == high {
		return show(n)
	}
	if number, unit, has := strings.Cut(low, " "); has && strings.HasSuffix(high, unit) {
		low = number
	}
	return fmt.Sprintf("%s (%s to %s)", show(n), low, high)
}

// outcomeData gives plain numbers under their JSON names. The columns do not depend on the engine.
func outcomeData(basis forecast.Basis, settings []string, outcomes ...forecast.Outcome) render.Table {
	table := render.Table{Header: slices.Concat([]string{"name"}, settings, strings.Fields(`sizes verdict healthy hit_ratio hits misses
		cache_full cache_full_low cache_full_high failed_stores entries used_bytes free_bytes oom_restarts hash_restarts seconds_full
		user_hits user_misses user_cache_full user_store_failures miss_cpu_seconds reserved_bytes resident_bytes`))}
	for _, o := range outcomes {
		row := []string{o.Name}
		for _, name := range settings {
			row = append(row, o.Settings[name])
		}
		row = append(row, string(basis.Workload.Sizes), string(o.Verdict), strconv.FormatBool(o.Healthy), strconv.FormatFloat(o.HitRatio, 'f', 6, 64))
		opcache, user := o.OPcache(), o.User()
		for _, n := range []int64{o.Hits, o.Misses, o.CacheFull, o.CacheFullRange[0], o.CacheFullRange[1], o.FailedStores, int64(o.Entries),
			o.UsedBytes, o.FreeBytes, opcache.OOMRestarts, opcache.HashRestarts, opcache.SecondsFull,
			user.UserHits, user.UserMisses, user.UserCacheFull, user.UserStoreFailures} {
			row = append(row, strconv.FormatInt(n, 10))
		}
		table.Add(append(row, strconv.FormatFloat(opcache.MissCPUSeconds, 'f', 3, 64),
			strconv.FormatInt(o.ReservedBytes, 10), strconv.FormatInt(o.ResidentBytes, 10))...)
	}
	return table
}

// basisFigures says what was judged. A skipped log line is left to the notes, as it may hold a query string.
func basisFigures(basis forecast.Basis) render.Figures {
	figures := render.Figures{{Label: "Target", Value: basis.Subject + ", with " + basis.Origin}}
	if !basis.HasTraffic {
		return figures
	}
	summary := basis.Workload
	summary.SkippedLines = 0
	return append(figures, WorkloadFigures(summary)...)
}

// basisNotes leaves out the lower bounds, which stand in the verdict.
func basisNotes(basis forecast.Basis, cautions ...string) render.Notes {
	summary := basis.Workload
	summary.FirstSkipped, _, _ = strings.Cut(summary.FirstSkipped, ": ") // the line itself may hold a query string
	ofWorkload := slices.DeleteFunc(slices.Clone(summary.Notes), func(note string) bool { return slices.Contains(summary.LowerBounds, note) })
	kind := render.Basis
	if summary.Sizes == workload.Assumed {
		kind = render.Caution
	}
	return slices.Concat(render.NotesOf(render.Caution, slices.Concat(neighbours.Omissions(summary), basis.Notes, cautions)...),
		render.NotesOf(kind, ofWorkload...), render.NotesOf(render.Basis, trustText(basis)))
}

func trustText(basis forecast.Basis) string {
	switch {
	case !basis.HasTraffic:
		return "The figures were read from the running server. They show what it has loaded since its cache was last empty."
	case basis.Workload.Sizes == workload.Measured:
		return "The script sizes were measured on real PHP, and the traffic was replayed through a model of the cache."
	case basis.Workload.Sizes == workload.Estimated:
		return "This is an estimate from the source code. Which files load is a guess, so the figures have a range."
	}
	return "Your code was not seen. The sizes are those of a typical application of this kind."
}

// sitesBlock shows several sites at once. The folders of a single one are a detail.
func sitesBlock(sites []usage.Site) render.Block {
	const shownSites = 20
	if len(sites) > 1 {
		return memoryBySite(sites, shownSites)
	}
	return render.More{memoryBySite(sites, shownSites)}
}
