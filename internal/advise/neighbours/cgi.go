package neighbours

import (
	"github.com/apctune/apctune/simulate/filecache"
	"github.com/apctune/apctune/simulate/workload"
)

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
