package rules

func init() {
	register(Rule{
		Name:     "edit-fails",
		Title:    "A build step does not set what it means to",
		Severity: Error,
		Explanation: "The stock php.ini has its cache settings commented out, so a sed that changes only the value changes nothing. " +
			"And in Debian's /bin/sh, echo -e writes the -e into the file. Neither step fails, so the image is built.",
		Bad: Example{Text: `
-- Dockerfile --
FROM php:8.4-fpm
RUN cp /usr/local/etc/php/php.ini-production /usr/local/etc/php/php.ini
RUN sed -i 's/opcache.memory_consumption=128/opcache.memory_consumption=256/' /usr/local/etc/php/php.ini`},
		Good: Example{Text: `
-- Dockerfile --
FROM php:8.4-fpm
RUN echo opcache.memory_consumption=256 > /usr/local/etc/php/conf.d/cache.ini`},
		basis: oneLine,
		check: checkEditFails,
	})
}

func checkEditFails(p *pass) {
	for _, edit := range p.FailedEdits {
		p.report(edit.Place, edit.Name, edit.Name+" is not set: "+edit.Why, edit.Advice)
	}
}
