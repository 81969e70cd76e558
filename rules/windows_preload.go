package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:        "windows-preload",
		Title:       "Windows has no preloading",
		Severity:    Error,
		Explanation: "Preloading was removed from the Windows builds in PHP 7.4.2. This is from PHP's source, and was not run.",
		Flags:       "--platform windows",
		Bad:         Example{Text: `opcache.preload="C:\inetpub\shop\preload.php"`},
		Good:        Example{Text: "opcache.preload="},
		check:       checkWindowsPreload,
	})
}

func checkWindowsPreload(p *pass) {
	for _, a := range p.inForce(opcachePreload) {
		if a.Raw != "" && p.onWindows() {
			p.onValue(a, "nothing is preloaded: PHP on Windows has no preloading", "remove the line").
				noteIf(p.guessed("platform") && !hasDrive(a.Raw) && !p.loadsDLL())
		}
	}
}

// onWindows reports whether the target says so or, if it names no platform, whether the settings do.
func (p *pass) onWindows() bool {
	if p.Target.Platform != "" {
		return p.Target.Platform == directives.Windows
	}
	return p.loadsDLL() || hasDrive(p.Values().Text(opcachePreload)) || hasDrive(p.Values().Text(opcacheFileCache))
}

func (p *pass) loadsDLL() bool {
	a := p.loader("opcache")
	return a != nil && strings.HasSuffix(strings.ToLower(a.Raw), ".dll")
}

// hasDrive reports whether a path starts as C:\ does.
func hasDrive(path string) bool { return len(path) > 2 && path[1] == ':' }
