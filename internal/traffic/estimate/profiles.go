package estimate

// profile is the rough shape of an application. To add one, add a row.
type profile struct {
	name     string
	measured string // the release whose scripts were counted under traffic; empty for a judgement from the code's size

	perRequest int     // scripts that every request loads
	typical    int     // scripts that a site's traffic loads
	most       int     // scripts of a large site, with its extensions
	meanKB     float64 // of source; where measured, the length that gives the measured memory

	markers string // parts of a URL's path, between slashes, that give the application away
}

// profileTable starts with the profile for an application that is not recognised.
var profileTable = []profile{
	{"generic", "", 150, 1500, 8000, 9, ""},
	{"wordpress", "WordPress 6.1 without plugins", 330, 390, 3500, 20, "wp-admin wp-content wp-includes wp-json wp-login.php wp-cron.php"},
	{"mediawiki", "MediaWiki 1.39", 800, 1410, 7000, 9.5, "load.php rest.php opensearch_desc.php"},
	{"dokuwiki", "DokuWiki 2022-07-31", 100, 205, 1500, 10, "doku.php taskrunner.php"},
	{"roundcube", "", 30, 90, 800, 20, "roundcube roundcubemail elastic"},
	{"phpmyadmin", "phpMyAdmin 5.2", 250, 490, 3500, 10.2, "phpmyadmin phpMyAdmin pmahomme"},
	{"drupal", "", 900, 3000, 12000, 6, "node drupal.js drupal.min.js"},
	{"joomla", "", 400, 1200, 6000, 8, "administrator com_content"},
	{"moodle", "", 400, 2500, 16000, 16, "pluginfile.php yui_combo.php service-nologin.php requirejs.php"},
	{"nextcloud", "", 700, 3000, 12000, 6, "remote.php ocs ocs-provider"},
	{"magento", "", 1500, 7000, 35000, 5, "catalogsearch Magento_Theme Magento_Ui mage"},
	{"shopware", "", 1500, 5000, 20000, 5, "store-api storefront"},
	{"typo3", "", 700, 2500, 10000, 8, "typo3 typo3conf typo3temp fileadmin"},
	{"symfony", "", 350, 1800, 10000, 6, "_wdt _profiler _fragment bundles app.php app_dev.php"},
	{"laravel", "", 350, 1200, 8000, 7, "livewire sanctum _debugbar _ignition horizon"},
}
