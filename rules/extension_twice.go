package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "extension-twice",
		Title:    "A cache is loaded twice",
		Severity: Warning,
		Explanation: "PHP loads it once and complains at every start, which also puts the message into the output of command-line " +
			"scripts. Packages and Docker's docker-php-ext-enable write a drop-in that loads the extension already.",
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
		var first *line
		for _, a := range p.loaders(extension) {
			switch {
			case a.Name != loadsAs(extension) || a.Conditional():
			case first == nil:
				first = a
			default:
				p.onValue(a, fmt.Sprintf("%s loads %s already, so PHP complains at every start", where(first, a), extension), "remove one of the two lines")
			}
		}
	}
}
