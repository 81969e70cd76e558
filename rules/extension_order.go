package rules

import (
	"path"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "extension-order",
		Title:    "The ionCube Loader is loaded after OPcache",
		Severity: Error,
		Explanation: "The ionCube Loader must be the first Zend extension, or PHP stops with a fatal error. PHP reads php.ini first, " +
			"and then conf.d in the order of the file names. This is from public reports, and was not run.",
		Flags: "--php 8.2",
		Bad: Example{Text: `
-- conf.d/10-opcache.ini --
zend_extension=opcache.so
-- conf.d/20-ioncube.ini --
zend_extension=ioncube_loader_lin_8.2.so`},
		Good: Example{Text: `
-- conf.d/00-ioncube.ini --
zend_extension=ioncube_loader_lin_8.2.so
-- conf.d/10-opcache.ini --
zend_extension=opcache.so`},
		check: checkExtensionOrder,
	})
}

func checkExtensionOrder(p *pass) {
	const advice = "load it first, from a file such as conf.d/00-ioncube.ini"
	const fatal = "PHP stops with a fatal error: the ionCube Loader must be the first Zend extension, and "
	ioncube := p.loader("ioncube")
	if ioncube == nil || ioncube.Name != "zend_extension" {
		return
	}
	for _, a := range p.Assignments {
		if a == ioncube {
			break
		}
		builtIn := extensionName(a) == "opcache" && p.Target.PHP.AtLeast("8.5")
		if a.Name == "zend_extension" && a.Fate == directives.Won && !builtIn {
			p.onValue(ioncube, fatal+where(a, ioncube)+" loads "+extensionName(a)+" before it", advice).noteIf(a.Conditional() || a.Unknown)
			return
		}
	}
	opcache := p.inImage("opcache", directives.ExtensionLoaded)
	if opcache == nil || opcache.File == "" || ioncube.Layer == directives.LayerMainFile {
		return
	}
	if path.Base(opcache.File) < fileName(ioncube) {
		p.onValue(ioncube, fatal+"the image's "+path.Base(opcache.File)+" loads OPcache before it", advice).noteIf(opcache.Conditional)
	}
}
