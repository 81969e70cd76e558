package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "extension-not-loaded",
		Title:    "The line cannot load the extension",
		Severity: Error,
		Explanation: "OPcache is a Zend extension and needs zend_extension=. APCu and APC need extension=. With the wrong one, PHP " +
			"starts without the cache. From PHP 8.5, OPcache is built in and needs no line.",
		Bad:   Example{Text: "extension=opcache"},
		Good:  Example{Text: "zend_extension=opcache"},
		check: checkExtensionNotLoaded,
	})
}

func checkExtensionNotLoaded(p *pass) {
	for _, extension := range []string{"opcache", "apcu", "apc"} {
		for _, a := range p.loaders(extension) {
			switch {
			case extension == "opcache" && p.Target.PHP.AtLeast("8.5"):
				p.onName(a, "this line does nothing but log a warning: from PHP 8.5 OPcache is built in", "remove the line").
					warningIf(true).noteIf(p.guessed("php"))
			case extension == "apc" && p.Target.PHP.AtLeast("8.0"):
				p.onName(a, "this line does nothing but log a warning: APC does not exist for PHP 8", "load opcache and apcu; apctune migrate translates the settings").
					noteIf(p.guessed("php"))
			case a.Name != loadsAs(extension):
				p.onName(a, fmt.Sprintf("this line does nothing but log a warning: %s cannot be loaded with %s", extension, a.Name),
					"write "+loadsAs(extension)+"="+a.Raw)
			}
		}
	}
}
