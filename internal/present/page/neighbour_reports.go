package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/realpath"
)

const tenantsShown = 10

const (
	realpathSize   = "realpath_cache_size"
	realpathTTL    = "realpath_cache_ttl"
	queryTTL       = "mysqlnd_qc.ttl"
	slamDefense    = "mysqlnd_qc.slam_defense"
	slamDefenseTTL = "mysqlnd_qc.slam_defense_ttl"
)

// RealpathReport lays out the forecast for the realpath cache.
func RealpathReport(f neighbours.RealpathForecast) Neighbour {
	r := Neighbour{
		Title: "Realpath cache",
		Summary: fmt.Sprintf("Each worker needs %s bytes for %s. The figures below are for %s together.",
			words.Count(f.NeededBytes), words.Counted(f.NeededEntries, "entry"), words.Counted(f.Workers, "worker")),
		Recommendation: f.Recommendation, Notes: f.Notes,
	}
	var settings []map[string]string
	for _, c := range f.Candidates {
		settings = append(settings, c.Settings)
	}
	others := slices.DeleteFunc(varyingSettings(settings), func(name string) bool { return name == realpathSize || name == realpathTTL })
	for _, c := range f.Candidates {
		cells := []cell{wordCell("size", realpathSize, c.Settings[realpathSize]), wordCell("ttl", realpathTTL, c.Settings[realpathTTL])}
		for _, name := range others {
			cells = append(cells, wordCell(name, name, c.Settings[name]))
		}
		cells = append(cells, countCell("hits", "hits", c.Hits), countCell("misses", "misses", c.Misses), countCell("dropped", "dropped_entries", c.Dropped),
			countCell("file-system calls", "filesystem_calls", c.Calls), sizeCell("memory", "memory_bytes", c.MemoryBytes))
		if c.Deploy != nil {
			cells = append(cells, deployCells(*c.Deploy)...)
		}
		r.addRow(cells...)
	}
	if len(f.Cures) > 0 {
		r.Details = []NeighbourDetail{curesDetail(f.Cures)}
	}
	return r
}

// StampedeReport lays out the forecast for a query cache.
func StampedeReport(f neighbours.StampedeForecast) Neighbour {
	r := Neighbour{
		Title: "Query-cache stampedes",
		Summary: fmt.Sprintf("%s of %s, where a refresh takes %s.", words.Counted(f.Lookups, "look-up"),
			words.Counted(f.Entries, "entry"), words.Duration(time.Duration(f.RefreshSeconds*float64(time.Second)))),
		Recommendation: f.Recommendation, Notes: f.Notes,
	}
	for _, c := range f.Candidates {
		r.addRow(wordCell("ttl", queryTTL, c.Settings[queryTTL]), wordCell("defense", slamDefense, cmp.Or(c.Settings[slamDefense], "0")),
			wordCell("window", slamDefenseTTL, c.Settings[slamDefenseTTL]),
			countCell("queries", "backend_queries", c.BackendQueries), countCell("most at once", "peak_refreshes", int64(c.PeakRefreshes)),
			countCell("stale hits", "slam_stale_hit", c.SlamStaleHit), countCell("stale refreshes", "slam_stale_refresh", c.SlamStaleRefresh),
			spanCell("oldest data", "oldest_data_seconds", c.OldestSeconds, time.Second))
	}
	return r
}

// WriteBufferReport lays out the forecast for the YOURLS write buffer.
func WriteBufferReport(f neighbours.WriteBufferForecast) Neighbour {
	r := Neighbour{
		Title:          "YOURLS write buffer",
		Summary:        words.Counted(f.Candidates[0].Clicks, "click") + ". Without the plugin, each makes two database writes and two reads.",
		Recommendation: f.Recommendation, Notes: f.Notes,
	}
	var settings []map[string]string
	for _, c := range f.Candidates {
		settings = append(settings, c.Settings)
	}
	names := varyingSettings(settings)
	for _, c := range f.Candidates {
		var cells []cell
		for _, name := range names {
			cells = append(cells, wordCell(strings.TrimPrefix(name, "APC_CACHE_"), name, c.Settings[name]))
		}
		r.addRow(append(cells, countCell("flushes", "flushes", c.Flushes),
			countCell("writes saved", "writes_saved", c.WritesSaved), countCell("reads saved", "reads_saved", c.ReadsSaved),
			countCell("wipes", "wipes", int64(c.Wipes)), countCell("lost clicks", "lost_clicks", c.LostClicks), countCell("lost rows", "lost_rows", c.LostRows),
			spanCell("longest wait", "longest_wait_seconds", float64(c.LongestWait), time.Second))...)
	}
	return r
}

// CGIReport lays out the forecast for plain CGI.
func CGIReport(f neighbours.CGIForecast) Neighbour {
	r := Neighbour{
		Title:          "Plain CGI",
		Summary:        "Shared memory ends with each process, so OPcache's defaults do all the work of caching and never get a hit.",
		Recommendation: f.Recommendation, Notes: f.Notes,
	}
	for _, o := range f.Outcomes {
		r.addRow(wordCell("mode", "mode", string(o.Mode)),
			spanCell("compile or load", "compile_ms", o.CompileMS, time.Millisecond), shareCell("of that saved", "compile_saved", o.CompileSaved),
			spanCell("whole request", "request_ms", o.RequestMS, time.Millisecond), shareCell("CPU saved", "cpu_saved", o.CPUSaved),
			sizeCell("disk per tenant", "disk_bytes", o.DiskBytes))
	}
	if len(f.Tenants) > 1 {
		var total int64
		table := render.Table{Header: []string{"tenant", "scripts", "disk"}}
		for i, tenant := range f.Tenants {
			total += tenant.DiskBytes
			if i < tenantsShown {
				table.Add(tenant.Name, words.Count(tenant.Scripts), words.Bytes(tenant.DiskBytes))
			}
		}
		r.Details = []NeighbourDetail{{fmt.Sprintf("The file caches of %d tenants take %s together. The largest:", len(f.Tenants), words.Bytes(total)), table}}
	}
	return r
}

func deployCells(o neighbours.DeployOutcome) []cell {
	return []cell{lastingCell("old code", "old_code_seconds", o.Old), lastingCell("mixed", "mixed_seconds", o.Mixed)}
}

func lastingCell(heading, name string, seconds int64) cell {
	c := spanCell(heading, name, float64(seconds), time.Second)
	if seconds == realpath.Forever {
		c.text = "no end"
	}
	return c
}

func curesDetail(cures []neighbours.Cure) NeighbourDetail {
	table := render.Table{Header: []string{"change", "entry, __DIR__", "require", "require_once", "mixed", "cured"}}
	for _, cure := range cures {
		row := []string{cure.Change}
		for _, seconds := range []int64{cure.Entry, cure.Require, cure.RequireOnce, cure.Mixed} {
			row = append(row, lastingCell("", "", seconds).text)
		}
		verdict := "no"
		switch {
		case cure.Works:
			verdict = "yes"
		case cure.Old != realpath.Forever:
			verdict = "in time"
		case cure.Entry == 0:
			verdict = "in part"
		}
		table.Add(append(row, verdict)...)
	}
	return NeighbourDetail{"After the symlink is switched, the old release may still run for this long: as the entry script and " +
		"what it includes by __DIR__, and where code spells out the link. Mixed is the time in which one request can run both releases.", table}
}
