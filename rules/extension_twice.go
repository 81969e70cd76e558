package rules

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "extension-twice",
		Title:    "A cache is loaded twice",
		Severity: Warning,
		Explanation: "PHP loads it once and prints a warning at every start, also into the output of command-line scripts. Packages " +
			"and docker-php-ext-enable already write a file that loads the extension. Since June 2025 the official images of " +
			"PHP 8.1 to 8.4 load OPcache themselves.",
		Bad: Example{Text: `
zend_extension=opcache
-- conf.d/10-opcache.ini --
zend_extension=opcache.so`},
		Good: Example{Text: `
opcache.enable=1
-- conf.d/10-opcache.ini --
zend_extension=opcache.so`},
		check: checkExtensionTwice,
	})
}

func checkExtensionTwice(p *pass) {
	for _, extension := range []string{"opcache", "apcu", "apc"} {
		if extension == "opcache" && p.Target.PHP.AtLeast("8.5") {
			continue // each of these lines has a finding of its own
		}
		lines := slices.DeleteFunc(slices.Clone(p.loaders(extension)), func(a *line) bool { return a.Name != loadsAs(extension) || a.Conditional() })
		if byImage := p.inImage(extension, directives.ExtensionLoaded); byImage != nil {
			for _, a := range lines {
				p.onValue(a, "the image already loads "+extension+", so PHP prints a warning at every start", "remove this line").noteIf(byImage.Conditional)
			}
			continue
		}
		for i := 1; i < len(lines); i++ {
			extra, other := lines[i], lines[0]
			if extra.Source.Stock {
				extra, other = other, extra
			}
			p.onValue(extra, fmt.Sprintf("%s also loads %s, so PHP prints a warning at every start", where(other, extra), extension), "remove one of the two lines")
		}
	}
}
