package record

import (
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/simulate/accesslog"
)

// site stands in for a web server with the usual rules: a script, else a file, else a folder's index, else the front controller.
type site struct {
	docroot string
	host    string
	https   bool
}

func newSite(docroot, host string) (site, error) {
	absolute, err := filepath.Abs(docroot)
	if info, statErr := os.Stat(docroot); err != nil || statErr != nil || !info.IsDir() {
		return site{}, fmt.Errorf("--docroot %s is not a folder that can be read: give the one that the web server serves", docroot)
	}
	s := site{docroot: absolute}
	s.host, s.https = strings.CutPrefix(strings.TrimSuffix(strings.TrimPrefix(host, "http://"), "/"), "https://")
	return s, nil
}

// page finds the script for a URL, if there is one. A URL's scheme and host only fill in the request; nothing is contacted.
func (s site) page(address string) (page fastcgi.Page, found bool) {
	page = fastcgi.Page{Docroot: s.docroot, Host: s.host, HTTPS: s.https, URI: address}
	if parsed, err := url.Parse(address); err == nil && (parsed.Scheme == "http" || parsed.Scheme == "https") {
		page.Host, page.HTTPS, page.URI = parsed.Host, parsed.Scheme == "https", parsed.RequestURI()
	}
	if !strings.HasPrefix(page.URI, "/") {
		page.URI = "/" + page.URI
	}
	escaped, _, _ := strings.Cut(page.URI, "?")
	decoded, err := url.PathUnescape(escaped)
	if err != nil {
		return page, false
	}
	clean := path.Clean(decoded) // rooted, so that .. cannot leave the document root
	if end := accesslog.ScriptEnd([]byte(clean)); end >= 0 {
		page.Script, page.PathInfo = clean[:end], clean[end:]
		return page, s.hasFile(page.Script)
	}
	if s.hasFile(clean) {
		return page, false
	}
	candidates := []string{path.Join(clean, "index.php"), "/index.php", "/app.php"}
	for dir := path.Dir(clean); dir != "/"; dir = path.Dir(dir) {
		candidates = append(candidates, dir+"/index.php")
	}
	for _, page.Script = range candidates {
		if s.hasFile(page.Script) {
			return page, true
		}
	}
	return page, false
}

func (s site) hasFile(urlPath string) bool {
	info, err := os.Stat(filepath.Join(s.docroot, urlPath))
	return err == nil && info.Mode().IsRegular()
}
