//go:build integration

package apps

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

// The installer probes the wiki's own URL, so its HTTP functions are taken away.
const withoutHTTP = "disable_functions=curl_exec,curl_multi_exec,fsockopen,stream_socket_client"

const mediaWikiSettings = `
$wgMainCacheType = CACHE_ACCEL;
$wgParserCacheType = CACHE_ACCEL;
$wgCacheDirectory = dirname(__DIR__) . '/cache';
$wgJobRunRate = 0;
$wgPingback = false;
$wgUseInstantCommons = false;
$wgEnableEmail = false;
$wgCookiePrefix = 'wiki';
`

const mediaWikiArticle = `== Article %d ==
Text with a [[Main Page|link]] and {{PAGENAME}}.
{| class="wikitable"
| one || two
|}
[[Category:Articles]]
`

// MediaWiki installs a wiki with a few articles in dir, on SQLite.
func MediaWiki(t testing.TB, dir string) *Site {
	t.Helper()
	site := &Site{Docroot: filepath.Join(dir, "mediawiki"), URLs: []string{"/index.php?title=Main_Page"}}
	copyPackage(t, "/usr/share/mediawiki", site.Docroot, func(path string) bool {
		name := filepath.Base(path)
		translation := strings.Contains(path, "/i18n/") && filepath.Ext(name) == ".json" && name != "en.json"
		// The extensions folder has links to all of extensions-core; the others belong to the machine's own wiki.
		return translation || filepath.Dir(path) == "/usr/share/mediawiki" &&
			slices.Contains([]string{"extensions-core", "LocalSettings.php", "config", "images"}, name)
	})
	maintain := func(script string, args ...string) {
		run(t, "", realphp.CLI, slices.Concat(
			[]string{"-d", withoutHTTP, "-d", "allow_url_fopen=0", filepath.Join(site.Docroot, "maintenance", script)}, args)...)
	}
	maintain("install.php", "--dbtype=sqlite", "--dbpath="+filepath.Join(dir, "data"), "--confpath="+site.Docroot,
		"--server=http://"+host, "--scriptpath=", "--pass=only-for-this-test", "Example", "Admin")
	path := filepath.Join(site.Docroot, "LocalSettings.php")
	settings, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, append(settings, mediaWikiSettings...), 0o644))

	var articles []string
	for n := 1; n <= 8; n++ {
		title := fmt.Sprintf("Article_%d", n)
		articles = append(articles, filepath.Join(dir, title+".txt"))
		check(t, os.WriteFile(articles[n-1], fmt.Appendf(nil, mediaWikiArticle, n), 0o644))
		site.URLs = append(site.URLs, "/index.php?title="+title)
	}
	maintain("importTextFiles.php", articles...)
	maintain("runJobs.php")

	site.URLs = append(site.URLs,
		"/load.php?lang=en&modules=startup&only=scripts&raw=1&skin=vector",
		"/load.php?lang=en&modules=skins.vector.styles.legacy&only=styles&skin=vector",
		"/index.php?title=Special:RecentChanges", "/index.php?title=Special:Search&search=text&fulltext=1",
		"/index.php?title=Article_1&action=history", "/index.php?title=Article_2&action=edit",
		"/index.php?title=Category:Articles", "/index.php?title=Special:AllPages", "/index.php?title=Special:UserLogin",
		"/api.php?action=query&meta=siteinfo&format=json", "/api.php?action=opensearch&search=Art",
		"/index.php?title=Missing")
	token := run(t, "echo User::newFromName('Admin')->getToken();", realphp.CLI, filepath.Join(site.Docroot, "maintenance", "eval.php"))
	site.Cookie, site.caches = "wikiUserID=1; wikiUserName=Admin; wikiToken="+token, []string{filepath.Join(dir, "cache")}
	for _, page := range []string{"Special:Preferences", "Special:Watchlist", "Special:UserRights", "Special:Block", "Special:Import",
		"Special:SpecialPages", "Special:MovePage/Article_1", "Article_3&action=protect", "Article_3&action=delete"} {
		site.AdminURLs = append(site.AdminURLs, "/index.php?title="+page)
	}
	site.warmUp(t)
	return site
}
