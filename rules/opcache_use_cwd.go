package rules

func init() {
	register(Rule{
		Name:     "opcache-use-cwd",
		Title:    "Scripts with the same relative name share one cache entry",
		Severity: Warning,
		Explanation: "With opcache.use_cwd=0, OPcache takes two scripts with the same relative name for one. One folder's config.php " +
			"then runs in place of another's, even across sites.",
		Bad:   Example{Text: "opcache.use_cwd=0"},
		Good:  Example{Text: "opcache.use_cwd=1"},
		basis: oneLine,
		check: checkOPcacheUseCwd,
	})
}

func checkOPcacheUseCwd(p *pass) {
	for _, a := range p.zero("opcache.use_cwd") {
		if !p.app.needs(a.Name) {
			p.onValue(a, "an include by relative path can run a file of the same name from another folder or site", "write 1")
		}
	}
}
