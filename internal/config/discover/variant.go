package discover

import (
	"cmp"
	"regexp"
	"strings"
	"sync"

	"github.com/apctune/apctune/directives"
)

// variant is what a name says about the installation that it belongs to. An empty field says nothing.
type variant struct {
	php  string
	sapi directives.SAPI
	// stage is "production", "development", or another word such as "staging".
	stage string
}

var versionInPath = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:php[-_/:]?([578])\.?(\d)|(?:^|/)([578])\.(\d))(?:\D|$)`)
})

// variantOf reads a path, or the name of an image or build stage. Later words beat earlier ones.
func variantOf(label string) (v variant) {
	label = strings.ToLower(label)
	if strings.ContainsAny(label, "578") {
		for _, m := range versionInPath().FindAllStringSubmatch(label, -1) {
			if version := m[1] + m[3] + "." + m[2] + m[4]; isKnownPHP(version) {
				v.php = version
			}
		}
	}
	for word := range strings.FieldsFuncSeq(label, func(r rune) bool { return r < 'a' || r > 'z' }) {
		switch word {
		case "fpm", "cli", "cgi", "apache":
			v.sapi = directives.SAPI(word)
		case "fcgi", "fastcgi":
			if v.sapi != directives.FPM {
				v.sapi = directives.FastCGI
			}
		case "prod", "production":
			v.stage = string(directives.Production)
		case "dev", "devel", "develop", "development", "devcontainer", "ddev", "debug":
			v.stage = string(directives.Development)
		case "test", "testing", "ci", "staging":
			v.stage = word
		}
	}
	return v
}

func isKnownPHP(text string) bool {
	version, err := directives.ParseVersion(text)
	return err == nil && directives.Target{PHP: version}.Validate() == nil
}

// fits reports whether two variants can describe the same installation.
func (v variant) fits(other variant) bool {
	return agree(v.php, other.php) && agree(v.sapi, other.sapi) && agree(v.stage, other.stage)
}

func agree[T ~string](a, b T) bool { return a == "" || b == "" || a == b }

// or fills the empty fields from another variant.
func (v variant) or(other variant) variant {
	return variant{cmp.Or(v.php, other.php), cmp.Or(v.sapi, other.sapi), cmp.Or(v.stage, other.stage)}
}
