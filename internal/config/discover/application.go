package discover

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/buger/jsonparser"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
)

// projectClues looks for an application in the setup's folder and those above it, up to where its label starts.
func (s *search) projectClues(setup *source.Setup) (clues source.Clues) {
	dir := s.tree.Absolute(setup.Home)
	root := dir
	for _, top := range s.tree.Tops {
		if start := s.tree.LayoutRoot(filepath.Join(top, "file")); source.Contains(start, root) {
			root = start
		}
	}
	for ; ; dir = filepath.Dir(dir) {
		if _, seen := s.projects[dir]; !seen {
			s.projects[dir] = s.applicationIn(dir)
		}
		clues = append(clues, s.projects[dir]...)
		if dir == root || dir == filepath.Dir(dir) {
			return clues
		}
	}
}

func (s *search) applicationIn(dir string) (clues source.Clues) {
	for _, marker := range [][2]string{
		{"wp-config.php", "wordpress"}, {"wp-load.php", "wordpress"}, {"occ", "nextcloud"}, {"bin/magento", "magento"},
		{"lib/moodlelib.php", "moodle"}, {"LocalSettings.php", "mediawiki"}, {"core/lib/Drupal.php", "drupal"},
		{"yourls-loader.php", "yourls"}, {"artisan", "laravel"},
	} {
		if s.tree.IsFile(filepath.Join(dir, marker[0])) {
			clues.Infer("app", marker[1], marker[0])
		}
	}
	if manifest := s.tree.File(filepath.Join(dir, "composer.json")); manifest != nil {
		clues = append(clues, composerClues([]byte(manifest.Content))...)
	}
	return append(clues, s.statedVersions(dir)...)
}

// versionFiles are the files in which hosts and version managers are told which PHP to run.
var versionFiles = []struct {
	name    string
	version func() *regexp.Regexp
}{
	{".php-version", source.Pattern(`^\s*(\d\.\d)`)},
	{".phpenv-version", source.Pattern(`^\s*(\d\.\d)`)},
	{".tool-versions", source.Pattern(`(?m)^php\s+(\d\.\d)`)},
	{".lando.yml", source.Pattern(`(?m)^\s+(?:php:\s*|type:\s*["']?php:)["']?(\d\.\d)`)},
	{"app.yaml", source.Pattern(`(?m)^runtime:\s*["']?php(\d\d)`)},
	{"serverless.yml", source.Pattern(`(?m)^\s+runtime:\s*["']?php-(\d\d)`)},
	{"vapor.yml", source.Pattern(`(?m)^\s+runtime:\s*["']?php-(\d\.\d)`)},
	{"pantheon.yml", source.Pattern(`(?m)^php_version:\s*["']?(\d\.\d)`)},
}

// statedVersions leaves out a file that names several versions.
func (s *search) statedVersions(dir string) (clues source.Clues) {
	for _, kind := range versionFiles {
		path := filepath.Join(dir, kind.name)
		if !s.tree.IsFile(path) || s.tree.File(path) == nil {
			continue
		}
		var versions []string
		for _, match := range kind.version().FindAllStringSubmatch(s.tree.File(path).Content, -1) {
			versions = append(versions, source.PHPVersion(match[1]))
		}
		versions = slices.Compact(versions)
		if len(versions) == 1 {
			clues.Infer("php", versions[0], kind.name)
		}
	}
	return clues
}

// oneRelease matches a Composer constraint that allows a single X.Y, such as ~8.4.0 or 8.4.*.
var oneRelease = source.Pattern(`^(?:~?(\d\.\d)\.\d+|(\d\.\d)\.[*x])$`)

func composerClues(manifest []byte) (clues source.Clues) {
	const evidence = "composer.json"
	field := func(keys ...string) string {
		value, _ := jsonparser.GetString(manifest, keys...) // a missing key gives ""
		return value
	}
	clues.Infer("php", source.PHPVersion(field("config", "platform", "php")), evidence)
	if match := oneRelease().FindStringSubmatch(field("require", "php")); match != nil {
		clues.Infer("php", source.PHPVersion(match[1]+match[2]), evidence)
	}
	// Any other requirement gives only the oldest release that will do.
	clues.Guess("php", source.PHPVersion(strings.TrimLeft(field("require", "php"), "^~>= ")), evidence)
	// A project may have the package and still serve some requests through FPM.
	for _, server := range []string{"laravel/octane", "spiral/roadrunner-http", "hyperf/http-server", "runtime/swoole", "workerman/workerman"} {
		if field("require", server) != "" {
			clues.Guess("sapi", string(directives.Worker), server)
		}
	}
	// Products come before the frameworks that they are built on.
	for _, marker := range [][2]string{
		{"magento/product-community-edition", "magento"}, {"magento/product-enterprise-edition", "magento"},
		{"shopware/core", "shopware"}, {"drupal/core", "drupal"}, {"drupal/core-recommended", "drupal"},
		{"typo3/cms-core", "typo3"}, {"contao/manager-bundle", "contao"}, {"moodle/moodle", "moodle"},
		{"roots/wordpress", "wordpress"}, {"johnpbloch/wordpress", "wordpress"},
		{"laravel/framework", "laravel"}, {"symfony/framework-bundle", "symfony"}, {"doctrine/annotations", "doctrine"},
	} {
		if field("require", marker[0]) != "" || field("name") == marker[0] {
			clues.Infer("app", marker[1], evidence)
		}
	}
	return clues
}
