package rules

import (
	"path"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "image-extension",
		Title:    "The image ends up without the cache, or cannot be built",
		Severity: Error,
		Explanation: "In the official image, docker-php-ext-NAME.ini holds the only line that loads the extension. A file that is " +
			"copied over it unloads the extension. From PHP 8.5 OPcache is built in, and docker-php-ext-install opcache fails.",
		Bad: Example{Text: `
-- Dockerfile --
FROM php:8.5-fpm
RUN docker-php-ext-install opcache
RUN echo opcache.memory_consumption=256 > /usr/local/etc/php/conf.d/cache.ini`},
		Good: Example{Text: `
-- Dockerfile --
FROM php:8.5-fpm
RUN echo opcache.memory_consumption=256 > /usr/local/etc/php/conf.d/cache.ini`},
		check: checkImageExtension,
	})
}

func checkImageExtension(p *pass) {
	if e := p.inImage("opcache", directives.ExtensionCompiled); e != nil && p.Target.PHP.AtLeast("8.5") {
		p.report(e.Place, "zend_extension", "the image cannot be built: from PHP 8.5 OPcache is built in, and installing or enabling it fails",
			"remove opcache from this command").noteIf(e.Conditional || p.guessed("php"))
	}
	for _, family := range []directives.Family{directives.OPcache, directives.APCu} {
		name := string(family)
		if loaded, _ := p.loads(name); loaded {
			continue
		}
		if e := p.inImage(name, directives.ExtensionUnloaded); e != nil {
			p.report(e.Place, loadsAs(name), name+" is not loaded: this step overwrites "+path.Base(e.File)+", the file that loads it",
				"give your file another name, such as zz-"+name+".ini").noteIf(e.Conditional).warningIf(p.inDevelopment())
		} else if e, a := p.inImage(name, directives.ExtensionAbsent), p.mention(family); e != nil && a != nil {
			p.onName(a, "the settings of "+name+" have no effect: the image does not load "+name, "install and enable it in the image").
				warningIf(true).noteIf(e.Conditional)
		}
	}
}
