// Package baseimage holds, as data, what common base images and distribution packages bring: PHP's version, where it
// reads its configuration, the extensions that it loads, and the variables that change cache settings.
package baseimage

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/source"
)

// Image is what is known of an image from its name. The zero value knows nothing.
type Image struct {
	PHP  string // X.Y
	SAPI directives.SAPI
	App  string
	User string
	SH   shell.Dialect
	// Distribution names the release that packages come from, such as "alpine3.20" or "bookworm".
	Distribution string
	Windows      bool
	ARM64        bool
	// Bare is set if Files holds every line of its configuration that concerns a cache.
	Bare bool
	// Layout is nil if the image has no PHP, or it is not known where that reads its files.
	Layout *Layout
	Env    map[string]string
	// Files holds the lines that concern caches, by path. Doubtful lists those that only some builds of the tag have.
	Files    map[string]string
	Doubtful []string
	// Variables tells how the image turns its environment into settings as it starts.
	Variables *Variables

	// sapiIsDefault is set if the name says nothing of the SAPI, and such images often run a server of their own.
	sapiIsDefault bool
}

// Lookup reads a name such as php:8.3-fpm-alpine or ghcr.io/serversideup/php:8.4-fpm-nginx@sha256:...
func Lookup(name string) Image {
	name, _, pinned := strings.Cut(strings.ToLower(name), "@")
	repository, tag := name, ""
	if colon := strings.LastIndex(name, ":"); colon > strings.LastIndex(name, "/") {
		repository, tag = name[:colon], name[colon+1:]
	}
	parts := strings.Split(repository, "/")
	if len(parts) > 1 && strings.ContainsAny(parts[0], ".:$") { // a registry
		parts = parts[1:]
	}
	owner, short := path.Base(path.Dir(strings.Join(parts, "/"))), parts[len(parts)-1]
	variant := source.VariantOf(short + ":" + tag)
	image := Image{SAPI: variant.SAPI, PHP: phpOf(short, tag), Distribution: distributionOf(short, tag)}
	image.Windows = strings.Contains(name, "windows") || strings.Contains(name, "nanoserver")
	image.ARM64 = strings.Contains(name, "arm64") || strings.Contains(name, "aarch64") || owner == "bref" && strings.HasPrefix(short, "arm-")
	if slices.Contains([]string{"wordpress", "nextcloud", "drupal", "mediawiki", "yourls", "moodle", "magento"}, short) {
		image.App = short
	}
	isLibrary := slices.Contains([]string{".", "library", "amd64", "arm64v8"}, owner)
	switch {
	case isLibrary && short == "php":
		image.official(tag, pinned)
	case owner == "dunglas" && short == "frankenphp":
		image.official(image.PHP+"-"+tag, true)
		image.SAPI, image.sapiIsDefault = directives.FrankenPHP, false
		// Its own versions are 1.x. A tag that names one may be older than the images that load OPcache.
		if !strings.HasPrefix(tag, "1.") && !pinned {
			image.Doubtful = nil
		}
	case isLibrary && slices.Contains([]string{"wordpress", "nextcloud", "drupal", "mediawiki", "yourls", "joomla", "matomo", "phpmyadmin"}, short):
		image.application(short, tag)
	case isLibrary && slices.Contains([]string{"alpine", "debian", "ubuntu", "scratch"}, short):
		image.Bare = true
		image.SH = map[string]shell.Dialect{"alpine": shell.Ash, "debian": shell.Dash, "ubuntu": shell.Dash}[short]
	default:
		image.vendor(owner, short, tag)
	}
	if strings.Contains(name, "alpine") {
		image.SH = shell.Ash
	}
	return image
}

var phpInTag = source.Pattern(`php[-_]?(\d\.?\d)(\D|$)`)

// phpOf takes a bare number for PHP's version only in an image that is named after PHP.
func phpOf(short, tag string) string {
	for _, text := range []string{tag, short} {
		if match := phpInTag().FindStringSubmatch(text); match != nil {
			return source.PHPVersion(match[1])
		}
	}
	if slices.Contains(strings.FieldsFunc(short, func(r rune) bool { return r == '-' || r == '_' }), "php") {
		return cmp.Or(source.PHPVersion(tag), source.PHPVersion(strings.TrimPrefix(tag, "latest-")))
	}
	return ""
}

var distributionInTag = source.Pattern(`alpine\d\.\d+|stretch|buster|bullseye|bookworm|trixie|xenial|bionic|focal|jammy|noble`)

func distributionOf(short, tag string) string {
	if short != "alpine" && short != "debian" && short != "ubuntu" {
		return distributionInTag().FindString(tag)
	}
	release, _, _ := strings.Cut(tag, "-")
	numbers := strings.Split(release, ".")
	return cmp.Or(distributionInTag().FindString(tag), short+strings.Join(numbers[:min(len(numbers), 2)], "."))
}

// Clues gives what the image says about the target.
func (i Image) Clues(evidence string) (clues source.Clues) {
	clues.Infer("php", i.PHP, evidence)
	if i.sapiIsDefault {
		clues.Guess("sapi", string(i.SAPI), evidence)
	} else if i.Layout != nil || i.PHP != "" || i.SAPI != directives.Apache && i.SAPI != directives.CLI {
		clues.Infer("sapi", string(i.SAPI), evidence)
	}
	clues.Infer("app", i.App, evidence)
	if i.Windows {
		clues.Infer("platform", string(directives.Windows), evidence)
	}
	if i.ARM64 {
		clues.Infer("platform", string(directives.ARM64), evidence)
	}
	return clues
}

// OfficialINIDir is the official image's PHP_INI_DIR.
const OfficialINIDir = "/usr/local/etc/php"

// LoaderFile gives the file in which docker-php-ext-enable loads an extension.
func LoaderFile(extension string) string {
	return OfficialINIDir + "/conf.d/docker-php-ext-" + extension + ".ini"
}

// Loader gives the line that loads an extension.
func Loader(extension string) string {
	if extension == "opcache" || extension == "xdebug" || strings.HasPrefix(extension, "ioncube") {
		return "zend_extension=" + extension + "\n"
	}
	return "extension=" + extension + "\n"
}

// HasOPcacheBuiltIn reports whether a version of PHP has no OPcache to load. It is false for an unknown version.
func HasOPcacheBuiltIn(php string) bool { return php >= "8.5" }

// firstLoadingOPcache gives the patch release that was current in June 2025, when the official images began to load
// OPcache. Older tags were not built again.
var firstLoadingOPcache = map[string]string{"8.1": "8.1.32", "8.2": "8.2.28", "8.3": "8.3.22", "8.4": "8.4.8"}

var (
	patchInTag   = source.Pattern(`^\d\.\d\.\d+`)
	retiredInTag = source.Pattern(`buster|alpine3\.(\d|1\d|20)(\D|$)`)
)

func (i *Image) official(tag string, pinned bool) {
	i.Bare, i.Layout, i.SH = true, LayoutOf(OfficialINIDir+"/php.ini"), shell.Dash
	if !shell.IsKnownPath(tag) || strings.Contains(tag, "%") {
		i.SH = shell.AnyShell
	} else if i.SAPI == "" {
		i.SAPI, i.sapiIsDefault = directives.CLI, true
	}
	i.Env = map[string]string{"PHP_INI_DIR": OfficialINIDir}
	i.Files = map[string]string{
		OfficialINIDir + "/php.ini-production":    StockINI(i.PHP),
		OfficialINIDir + "/php.ini-development":   StockINI(i.PHP),
		LoaderFile("sodium"):                      "",
		"/usr/local/etc/php-fpm.d/www.conf":       stockPool,
		"/usr/local/etc/php-fpm.d/docker.conf":    stockPool,
		"/usr/local/etc/php-fpm.d/zz-docker.conf": stockPool,
		"/usr/local/bin/php":                      "",
	}
	if i.PHP != "" {
		i.Env["PHP_VERSION"] = i.PHP + ".x" // scripts take the first two numbers from it
	}
	first, loads := firstLoadingOPcache[i.PHP]
	if patch := patchInTag().FindString(tag); patch != "" {
		version, err := directives.ParseVersion(patch)
		loads = loads && err == nil && version.AtLeast(first)
		i.Env["PHP_VERSION"] = patch
		pinned = pinned && patch == first
	}
	if loads && !retiredInTag().MatchString(tag) {
		i.Files[LoaderFile("opcache")] = Loader("opcache")
		if pinned {
			i.Doubtful = []string{LoaderFile("opcache")}
		}
	}
}

// onOfficial is for an image that is built on the official one, and loads more extensions.
func (i *Image) onOfficial(tag string, extensions ...string) {
	sapi := i.SAPI
	i.official(i.PHP+"-"+tag, false)
	i.Bare, i.SAPI, i.sapiIsDefault = false, sapi, false
	for _, extension := range extensions {
		if extension != "opcache" || !HasOPcacheBuiltIn(i.PHP) {
			i.Files[LoaderFile(extension)] = Loader(extension)
		}
	}
	if i.PHP == "" {
		i.Doubtful = []string{LoaderFile("opcache")}
	}
}

// application is for the official images of applications. They run Apache unless the tag says otherwise.
func (i *Image) application(short, tag string) {
	i.SAPI = cmp.Or(i.SAPI, directives.Apache)
	if short != "nextcloud" {
		i.onOfficial(tag, "opcache")
		if seconds, ok := map[string]string{"wordpress": "2", "drupal": "60"}[short]; ok {
			i.Files[OfficialINIDir+"/conf.d/opcache-recommended.ini"] = "opcache.memory_consumption=128\nopcache.interned_strings_buffer=8\n" +
				"opcache.max_accelerated_files=4000\nopcache.revalidate_freq=" + seconds + "\n"
		}
		return
	}
	i.onOfficial(tag, "opcache", "apcu", "igbinary")
	i.Variables = &nextcloud
}
