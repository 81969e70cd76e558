package discover

import (
	"path/filepath"
	"strings"

	"github.com/buger/jsonparser"

	"github.com/apctune/apctune/directives"
)

// noteProject looks for an application in the installation's folder and those above it, up to where the search began.
func (s *search) noteProject(c clues, g *group) {
	if len(g.files) == 0 {
		return
	}
	top := g.files[0].top
	for dir := g.home; ; dir = filepath.Dir(dir) {
		s.noteApplication(c, dir)
		if dir == top || dir == filepath.Dir(dir) || len(dir) < len(top) {
			break
		}
	}
	if !filepath.IsAbs(top) && !strings.HasPrefix(top, "..") && top != "." {
		s.noteApplication(c, ".") // a path inside the repository that the user stands in
	}
}

func (s *search) noteApplication(c clues, dir string) {
	for _, marker := range [][2]string{
		{"wp-config.php", "wordpress"}, {"wp-load.php", "wordpress"}, {"occ", "nextcloud"}, {"bin/magento", "magento"},
		{"lib/moodlelib.php", "moodle"}, {"LocalSettings.php", "mediawiki"}, {"core/lib/Drupal.php", "drupal"},
		{"yourls-loader.php", "yourls"}, {"artisan", "laravel"},
	} {
		if s.isFile(filepath.Join(dir, marker[0])) {
			c.note("app", marker[1], directives.Inferred, marker[0])
		}
	}
	if path := filepath.Join(dir, "composer.json"); s.isFile(path) {
		if content, err := s.read(path); err == nil {
			c.noteComposer([]byte(content))
		}
	}
}

func (c clues) noteComposer(manifest []byte) {
	const evidence = "composer.json"
	field := func(keys ...string) string {
		value, _ := jsonparser.GetString(manifest, keys...) // a missing key gives ""
		return value
	}
	c.note("php", variantOf("php"+field("config", "platform", "php")).php, directives.Inferred, evidence)
	// A requirement gives only the oldest release that will do.
	c.note("php", variantOf("php"+strings.TrimLeft(field("require", "php"), "^~>= ")).php, directives.Guessed, evidence)
	// Products come before the frameworks that they are built on.
	for _, marker := range [][2]string{
		{"magento/product-community-edition", "magento"}, {"magento/product-enterprise-edition", "magento"},
		{"shopware/core", "shopware"}, {"drupal/core", "drupal"}, {"drupal/core-recommended", "drupal"},
		{"typo3/cms-core", "typo3"}, {"contao/manager-bundle", "contao"}, {"moodle/moodle", "moodle"},
		{"roots/wordpress", "wordpress"}, {"johnpbloch/wordpress", "wordpress"},
		{"laravel/framework", "laravel"}, {"symfony/framework-bundle", "symfony"}, {"doctrine/annotations", "doctrine"},
	} {
		if field("require", marker[0]) != "" || field("name") == marker[0] {
			c.note("app", marker[1], directives.Inferred, evidence)
		}
	}
}
