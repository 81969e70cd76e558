//go:build integration

package apps

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

const wordPressConfig = `<?php
define('DB_NAME', 'test');
define('DB_USER', 'root');
define('DB_PASSWORD', '');
define('DB_HOST', 'localhost:%s');
define('WP_HOME', 'http://` + host + `');
define('WP_SITEURL', WP_HOME);
define('DISABLE_WP_CRON', true);
define('AUTOMATIC_UPDATER_DISABLED', true);
$table_prefix = 'wp_';
require_once ABSPATH . 'wp-settings.php';
`

// WP_HTTP_BLOCK_EXTERNAL would still let requests to the site's own host through.
const wordPressOffline = `<?php
add_filter('pre_http_request', fn () => new WP_Error('offline', 'Outbound requests are off.'));
add_filter('pre_wp_mail', '__return_false');
`

const wordPressInstaller = `<?php
define('WP_INSTALLING', true);
$_SERVER['HTTP_HOST'] = '` + host + `';
require $argv[1] . '/wp-load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';
wp_install('Example', 'admin', 'admin@example.org', true, '', wp_generate_password());
update_option('permalink_structure', '/%postname%/');
delete_option('rewrite_rules');
for ($n = 1; $n <= 12; $n++) {
    wp_insert_post([
        'post_title' => "Post $n", 'post_status' => 'publish', 'post_author' => 1, 'post_date' => "2023-05-$n 12:00:00",
        'post_content' => "<!-- wp:paragraph --><p>Text $n</p><!-- /wp:paragraph --><!-- wp:latest-posts /-->",
    ]);
}
`

const wordPressLogin = `<?php
$_SERVER['HTTP_HOST'] = '` + host + `';
require $argv[1] . '/wp-load.php';
$until = time() + 86400;
$token = WP_Session_Tokens::get_instance(1)->create($until);
foreach ([AUTH_COOKIE => 'auth', LOGGED_IN_COOKIE => 'logged_in'] as $name => $scheme) {
    echo $name, '=', urlencode(wp_generate_auth_cookie(1, $until, $scheme, $token)), '; ';
}
`

// WordPress installs a blog with a few posts in dir, on a MariaDB of its own.
func WordPress(t testing.TB, dir string) *Site {
	t.Helper()
	site := &Site{Docroot: filepath.Join(dir, "wordpress"), URLs: []string{"/"}}
	copyPackage(t, "/usr/share/wordpress", site.Docroot, func(path string) bool {
		return strings.HasSuffix(path, "/wp-content/languages")
	})
	plugins := filepath.Join(site.Docroot, "wp-content", "mu-plugins")
	check(t, os.Mkdir(plugins, 0o755))
	check(t, os.WriteFile(filepath.Join(plugins, "offline.php"), []byte(wordPressOffline), 0o644))
	check(t, os.WriteFile(filepath.Join(site.Docroot, "wp-config.php"), fmt.Appendf(nil, wordPressConfig, startMariaDB(t)), 0o644))
	run(t, wordPressInstaller, realphp.CLI, "--", site.Docroot)

	for n := 1; n <= 12; n++ {
		site.URLs = append(site.URLs, fmt.Sprintf("/post-%d/", n))
	}
	site.URLs = append(site.URLs,
		"/hello-world/", "/sample-page/", "/feed/", "/page/2/", "/category/uncategorized/", "/author/admin/", "/2023/05/",
		"/?s=text", "/wp-json/wp/v2/posts", "/wp-login.php", "/comments/feed/", "/robots.txt", "/wp-sitemap.xml",
		"/hello-world/embed/", "/xmlrpc.php?rsd", "/missing/")
	site.Cookie = run(t, wordPressLogin, realphp.CLI, "--", site.Docroot)
	for _, page := range []string{"index.php", "edit.php", "post-new.php", "upload.php", "edit-comments.php", "themes.php", "plugins.php",
		"users.php", "options-general.php", "site-health.php", "customize.php"} {
		site.AdminURLs = append(site.AdminURLs, "/wp-admin/"+page)
	}
	site.warmUp(t)
	return site
}
