package rules

// app is what an application asks of PHP's caches. The zero app is one about which nothing is known.
type app struct {
	title string

	requires   []want // it breaks without these
	recommends []want // its vendor's taste

	// Below these, the code that the application loads in ordinary use does not fit.
	leastKeys, leastMegabytes int64

	rewritesItself bool // its updater or settings pages write PHP files
	resetsOnDeploy bool // its manual pairs validate_timestamps=0 with a reset at each release
	noDocComments  bool // it reads no doc comment at run time
}

// want is a value for a directive. For a number it is the least.
type want struct{ directive, value string }

// appNamed gives the figures of the vendors' manuals and set-up checks. The floors are ours.
func appNamed(name string) app {
	const memory, keys, comments = opcacheMemory, opcacheKeys, "opcache.save_comments"
	keepComments := []want{{comments, "1"}}
	switch name {
	case "codeigniter":
		return app{title: "CodeIgniter", resetsOnDeploy: true,
			recommends: []want{{memory, "512"}, {"opcache.interned_strings_buffer", "64"}, {keys, "40000"}}}
	case "contao":
		return app{title: "Contao", requires: keepComments, leastKeys: 4000, leastMegabytes: 48}
	case "doctrine":
		return app{title: "Doctrine", requires: keepComments}
	case "drupal":
		return app{title: "Drupal", requires: []want{{comments, "1"}, {"apc.shm_size", "32M"}}, leastKeys: 4000, leastMegabytes: 48}
	case "laravel":
		return app{title: "Laravel", leastKeys: 2000, leastMegabytes: 32}
	case "magento":
		return app{title: "Magento", requires: keepComments, leastKeys: 16000, leastMegabytes: 48, resetsOnDeploy: true,
			recommends: []want{{memory, "512"}, {keys, "60000"}, {"realpath_cache_size", "10M"}, {"realpath_cache_ttl", "7200"}}}
	case "mediawiki":
		return app{title: "MediaWiki", leastKeys: 2000, leastMegabytes: 32, noDocComments: true}
	case "moodle":
		return app{title: "Moodle", leastKeys: 4000, leastMegabytes: 48, rewritesItself: true,
			requires:   []want{{comments, "1"}, {"opcache.use_cwd", "1"}, {"opcache.validate_timestamps", "1"}, {"opcache.enable_file_override", "0"}},
			recommends: []want{{memory, "128"}, {keys, "10000"}}}
	case "nextcloud":
		return app{title: "Nextcloud", requires: keepComments, leastKeys: 4000, leastMegabytes: 64, rewritesItself: true}
	case "shopware":
		return app{title: "Shopware", leastKeys: 8000, leastMegabytes: 64, resetsOnDeploy: true,
			recommends: []want{{"opcache.interned_strings_buffer", "20"}, {keys, "20000"}, {"realpath_cache_ttl", "3600"}}}
	case "symfony":
		return app{title: "Symfony", leastKeys: 4000, leastMegabytes: 48, resetsOnDeploy: true,
			recommends: []want{{memory, "256"}, {keys, "20000"}, {"realpath_cache_size", "4096K"}, {"realpath_cache_ttl", "600"}}}
	case "typo3":
		return app{title: "TYPO3", requires: keepComments, leastKeys: 4000, leastMegabytes: 48, rewritesItself: true,
			recommends: []want{{keys, "10000"}}}
	case "wordpress":
		return app{title: "WordPress", leastKeys: 1000, leastMegabytes: 32, rewritesItself: true, noDocComments: true}
	case "yourls":
		return app{title: "YOURLS", noDocComments: true}
	}
	return app{}
}

// KnowsApp reports whether the rules have anything on an application.
func KnowsApp(name string) bool { return appNamed(name).title != "" }

// needs reports whether the application breaks without its value for this directive.
func (a app) needs(directive string) bool { return wanted(a.requires, directive) != "" }

// recommended gives the vendor's value for a directive, or "".
func (a app) recommended(directive string) string { return wanted(a.recommends, directive) }

func wanted(wants []want, directive string) string {
	for _, w := range wants {
		if w.directive == directive {
			return w.value
		}
	}
	return ""
}
