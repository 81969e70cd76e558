package source

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/apctune/apctune/directives"
)

// Variant is what a name says about the installation that it belongs to. An empty field says nothing.
type Variant struct {
	PHP  string
	SAPI directives.SAPI
	// Stage is "production", "development", or another word such as "staging".
	Stage string

	// bareVersion is set if PHP comes from a number alone, which may as well be the release of an application.
	bareVersion bool
}

// The patterns of a PHP version. A bare one has two parts, as three are far more often a release of something else.
var (
	namedVersion = Pattern(`php(?:-?fpm|-?cli)?[-_/:@]?(5\.?[0-6]|7\.?[0-4]|8\.?\d|9\.\d)(?:\D|$)|(?:^|/)(5\.[0-6]|7\.[0-4]|[89]\.\d)/(?:fpm|cli|apache2?|cgi|mods-available)(?:/|$)`)
	bareVersion  = Pattern(`(?:^|/)(5\.[0-6]|7\.[0-4]|8\.\d)(?:[^\d.]|\.\D|$)`)
)

// VariantOf reads a path, or the name of a build stage, service or key. Later words beat earlier ones.
func VariantOf(label string) (v Variant) {
	label = strings.ToLower(label)
	if strings.ContainsAny(label, "578") {
		v.PHP = lastVersion(namedVersion(), label)
		if v.PHP == "" {
			v.PHP = lastVersion(bareVersion(), label)
			v.bareVersion = v.PHP != ""
		}
	}
	for word := range strings.FieldsFuncSeq(label, func(r rune) bool { return r < 'a' || r > 'z' }) {
		switch word {
		case "fpm", "cli", "cgi", "apache", "frankenphp", "litespeed":
			v.SAPI = directives.SAPI(word)
		case "phpfpm":
			v.SAPI = directives.FPM
		case "lsphp", "openlitespeed", "lsws":
			v.SAPI = directives.LiteSpeed
		case "roadrunner", "swoole", "openswoole", "octane":
			v.SAPI = directives.Worker
		case "fcgi", "fastcgi":
			if v.SAPI != directives.FPM {
				v.SAPI = directives.FastCGI
			}
		case "prod", "production":
			v.Stage = string(directives.Production)
		case "dev", "devel", "develop", "development", "devcontainer", "ddev", "devenv", "lando", "debug":
			v.Stage = string(directives.Development)
		case "test", "tests", "testing", "ci", "staging":
			v.Stage = word
		}
	}
	return v
}

func lastVersion(pattern *regexp.Regexp, label string) (version string) {
	for _, match := range pattern.FindAllStringSubmatch(label, -1) {
		digits := strings.ReplaceAll(strings.Join(match[1:], ""), ".", "")
		version = digits[:1] + "." + digits[1:]
	}
	return version
}

// PHPVersion gives the X.Y at the start of a text such as "8.3", "83" or "8.3.12-fpm", or "".
func PHPVersion(text string) string {
	if text == "" || text[0] < '0' || text[0] > '9' {
		return ""
	}
	return lastVersion(namedVersion(), "php"+text)
}

// Fits reports whether two variants can describe the same installation.
func (v Variant) Fits(other Variant) bool {
	return agree(v.PHP, other.PHP) && agree(v.SAPI, other.SAPI) && agree(v.Stage, other.Stage)
}

func agree[T ~string](a, b T) bool { return a == "" || b == "" || a == b }

// Or fills the empty fields from another variant.
func (v Variant) Or(other Variant) Variant {
	if v.PHP == "" {
		v.PHP, v.bareVersion = other.PHP, other.bareVersion
	}
	v.SAPI, v.Stage = cmp.Or(v.SAPI, other.SAPI), cmp.Or(v.Stage, other.Stage)
	return v
}

// Clues gives the variant as evidence.
func (v Variant) Clues(evidence string) (clues Clues) {
	if v.bareVersion {
		clues.Guess("php", v.PHP, evidence)
	} else {
		clues.Infer("php", v.PHP, evidence)
	}
	clues.Infer("sapi", string(v.SAPI), evidence)
	switch v.Stage {
	case "staging":
		clues.Infer("env", string(directives.Production), evidence)
	case "test", "tests", "testing", "ci":
		clues.Guess("env", string(directives.Development), evidence)
	default:
		clues.Infer("env", v.Stage, evidence)
	}
	return clues
}

// Variant gives what the clues state. It leaves out guesses.
func (c Clues) Variant() Variant {
	stated := func(field string) string {
		if clue := c.Best(field); clue.Certainty != directives.Guessed {
			return clue.Value
		}
		return ""
	}
	return Variant{PHP: PHPVersion(stated("php")), SAPI: directives.SAPI(stated("sapi")), Stage: stated("env")}
}
