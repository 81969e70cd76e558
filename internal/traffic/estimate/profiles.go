package estimate

// profile is the rough shape of an application. To add one, add a row.
type profile struct {
	name     string
	measured string // the release whose scripts were counted under traffic; empty for a judgement from the code's size

	perRequest int     // scripts that every request loads
	typical    int     // scripts that a site's traffic loads
	most       int     // scripts of a large site, with its extensions
	meanKB     float64 // of source; where measured, the length that gives the measured memory

	// Parts of a URL's path, between slashes, that give the application away, and those that only suggest it.
	// One with a slash in it must start the path.
	markers, hints string
	// landmark is a script that no other application has, to tell whether a log belongs to a document root.
	landmark string
}

// profileTable starts with the profile for an application that is not recognised.
var profileTable = []profile{
	{"generic", "", 150, 1300, 8000, 7, "", "", ""},
	{"wordpress", "WordPress 6.8 without plugins", 400, 504, 3500, 23.9,
		"wp-admin wp-content wp-includes wp-json wp-login.php wp-cron.php", "", "wp-settings.php"},
	{"mediawiki", "MediaWiki 1.39", 800, 1769, 7000, 9.9, "load.php opensearch_desc.php", "rest.php", "WebStart.php"},
	{"dokuwiki", "DokuWiki 2022", 100, 279, 1500, 8.5, "doku.php taskrunner.php", "", "doku.php"},
	{"roundcube", "", 30, 90, 800, 20, "", "roundcube roundcubemail elastic", "rcmail.php"},
	{"phpmyadmin", "phpMyAdmin 5.2", 250, 613, 3500, 10.4, "pmahomme", "phpmyadmin phpMyAdmin", "DbiMysqli.php"},
	{"drupal", "Drupal 10.1", 900, 2584, 12000, 6.1,
		"sites/default core/misc core/themes core/modules drupal.js drupal.min.js", "node", "bootstrap.inc"},
	{"joomla", "", 400, 1200, 6000, 8, "", "administrator com_content", "CMSApplication.php"},
	{"moodle", "", 400, 2500, 16000, 16, "pluginfile.php yui_combo.php service-nologin.php requirejs.php", "", "moodlelib.php"},
	{"nextcloud", "", 700, 3000, 12000, 6, "ocs-provider", "remote.php ocs", "OC_App.php"},
	{"magento", "", 1500, 7000, 35000, 5, "", "catalogsearch Magento_Theme Magento_Ui mage", ""},
	{"shopware", "", 1500, 5000, 20000, 5, "", "store-api storefront", ""},
	{"typo3", "", 700, 2500, 10000, 8, "typo3conf typo3temp", "typo3 fileadmin", "ext_localconf.php"},
	{"symfony", "the Symfony 6.2 demo", 600, 1464, 10000, 5.1,
		"", "_wdt _profiler _fragment _components bundles build app.php app_dev.php", ""},
	{"laravel", "Laravel 12 with Filament", 700, 1831, 8000, 8.3,
		"", "livewire sanctum _debugbar _ignition horizon filament build/assets", ""},
}
