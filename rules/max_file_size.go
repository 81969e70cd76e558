package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "max-file-size",
		Title:    "The size limit keeps ordinary scripts out of the cache",
		Severity: Warning,
		Explanation: "The limit is in bytes, and a larger script is compiled on every request. For OPcache 0 means no limit; for " +
			"APC it means that nothing is cached.",
		Bad:   Example{Text: "opcache.max_file_size=32"},
		Good:  Example{Text: "opcache.max_file_size=0"},
		basis: oneLine,
		check: checkMaxFileSize,
	})
}

func checkMaxFileSize(p *pass) {
	// The files that weigh most in a request, such as a class map or WordPress's functions.php, are larger than this.
	const least = 128 * kilobyte
	for _, a := range p.inForce("opcache.max_file_size", "apc.max_file_size") {
		if limit := a.Reading.Int; limit < least && (limit > 0 || a.Directive.Family == directives.APC) {
			p.onValue(a, "every script larger than "+valueOf(a)+" is compiled on each request", "write "+a.Directive.Default+", the default, or a size such as 2M")
		}
	}
}
