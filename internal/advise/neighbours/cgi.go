package neighbours

import (
	"fmt"
	"time"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/filecache"
	"github.com/apctune/apctune/simulate/workload"
)

const tenantsShown = 10

// CGIForecast compares the ways to run OPcache with a process for each request.
type CGIForecast struct {
	filecache.Comparison
	Recommendation Recommendation `json:"recommendation"`
	Notes          []string       `json:"notes"`
}

// CGI compares no cache, shared memory and opcache.file_cache_only.
func CGI(w *workload.Workload) CGIForecast {
	f := CGIForecast{Comparison: filecache.Compare(w), Notes: []string{
		"The costs were fitted to real php-cgi 8.2, for WordPress, MediaWiki and a generated file. Trust the ratios more than the times.",
		"A workload does not say how long its code runs, so the time for a whole request assumes a page like WordPress's.",
		"The file cache is taken as already written, except for scripts that change. It is tied to each script's path and to " +
			"the PHP build, and PHP never removes the files of old releases.",
	}}
	f.Recommendation = recommendINI("turn OPcache off: this workload reuses too little code to repay a cache.", map[string]string{"opcache.enable": "0"})
	if f.Recommended == filecache.FileCache {
		f.Recommendation = recommendINI("keep compiled scripts on disk. Give each tenant an existing folder that no other user can write, "+
			"since whoever writes there runs code as that tenant.",
			map[string]string{"opcache.file_cache": "/var/cache/php/TENANT", "opcache.file_cache_only": "1"})
	}
	return f
}

// Report gives the forecast in words and tables.
func (f CGIForecast) Report() Report {
	r := Report{
		Title:          "Plain CGI",
		Summary:        "Shared memory ends with each process, so OPcache's defaults do all the work of caching and never get a hit.",
		Recommendation: f.Recommendation, Notes: f.Notes,
	}
	for _, o := range f.Outcomes {
		r.addRow(word("mode", "mode", string(o.Mode)),
			span("compile or load", "compile_ms", o.CompileMS, time.Millisecond), share("of that saved", "compile_saved", o.CompileSaved),
			span("whole request", "request_ms", o.RequestMS, time.Millisecond), share("CPU saved", "cpu_saved", o.CPUSaved),
			size("disk per tenant", "disk_bytes", o.DiskBytes))
	}
	if len(f.Tenants) > 1 {
		var total int64
		table := render.Table{Header: []string{"tenant", "scripts", "disk"}}
		for i, tenant := range f.Tenants {
			if total += tenant.DiskBytes; i < tenantsShown {
				table.Add(tenant.Name, words.Count(tenant.Scripts), words.Bytes(tenant.DiskBytes))
			}
		}
		r.Details = []Detail{{fmt.Sprintf("The file caches of %d tenants take %s together. The largest:", len(f.Tenants), words.Bytes(total)), table}}
	}
	return r
}
