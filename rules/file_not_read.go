package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "file-not-read",
		Title:    "The file is put where PHP does not look",
		Severity: Error,
		Explanation: "PHP reads php.ini, and the files in its scan folder whose names end in .ini. In the official image that " +
			"folder is /usr/local/etc/php/conf.d. A file anywhere else is ignored without a message.",
		Bad: Example{Text: `
-- Dockerfile --
FROM php:8.4-fpm
RUN echo opcache.memory_consumption=256 > /usr/local/etc/php-fpm.d/cache.ini`},
		Good: Example{Text: `
-- Dockerfile --
FROM php:8.4-fpm
RUN echo opcache.memory_consumption=256 > /usr/local/etc/php/conf.d/cache.ini`},
		check: checkFileNotRead,
	})
}

// checkFileNotRead gives one finding for each file, on the first line whose loss changes a value.
func checkFileNotRead(p *pass) {
	reported := map[*directives.Source]bool{}
	for _, a := range p.ignoredFor(directives.FileNotRead) {
		if reported[a.Source] || a.Directive == nil || !a.Unknown && sameValue(a.Directive, a.Reading, p.Values().Reading(a.Name)) {
			continue
		}
		reported[a.Source] = true
		p.onName(a, "PHP never reads this file: "+a.Source.NotRead, "put it in the folder that php --ini names, with a name that ends in .ini")
	}
}
