package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "cgi-shared-memory",
		Title:    "Shared memory does nothing under plain CGI",
		Severity: Warning,
		Explanation: "Under plain CGI each request is a new process with a new, empty cache. OPcache then optimises and stores every " +
			"script for nothing, which is slower than no cache. Only opcache.file_cache_only helps, from PHP 7.0.",
		Flags: "--sapi cgi",
		Bad:   Example{Text: "opcache.enable=1"},
		Good: Example{Text: `
opcache.file_cache=/home/site/opcache
opcache.file_cache_only=1`},
		check: checkCGISharedMemory,
	})
}

func checkCGISharedMemory(p *pass) {
	if !p.serves(directives.CGI) {
		return
	}
	// Debian's cgi folder serves FastCGI as well, so a path proves nothing.
	unsure := p.Certainty("sapi") != directives.Given
	if a := p.mention(directives.OPcache, opcacheFileOnly, opcacheFileCache, "opcache.enable"); a != nil && !p.Values().Bool(opcacheFileOnly) && settled(p.Global, opcacheFileOnly) {
		f := p.report(a.NamePlace(), "opcache.enable", "under plain CGI each request builds a cache and throws it away, which is slower than no cache",
			"set "+opcacheFileCache+" to a private folder and "+opcacheFileOnly+"=1, or use FPM").noteIf(unsure || p.projectMaySet(opcacheFileOnly))
		switch {
		case !p.Values().Has(opcacheFileOnly):
			f.Advice = "write opcache.enable=0, or use FPM"
		case p.Values().Text(opcacheFileCache) != "":
			f.Message, f.Advice = "under plain CGI each request copies the file cache into shared memory and throws that away", "add "+opcacheFileOnly+"=1"
			f.Directive = opcacheFileOnly
		}
	}
	if a := p.mention(p.userCache(), "apc.enabled", apcSize); a != nil {
		p.onName(a, "under plain CGI "+p.userCache().Product()+" starts empty for every request", "use FPM or FastCGI, or write apc.enabled=0").
			noteIf(unsure || a.Directive == nil && p.userCache() == directives.APCu)
	}
}
