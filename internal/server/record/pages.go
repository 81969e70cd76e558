package record

import (
	"errors"
	"fmt"
	"io/fs"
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
	root    *entry
}

func newSite(docroot, host string) (site, error) {
	absolute, err := filepath.Abs(docroot)
	if err != nil {
		return site{}, fmt.Errorf("--docroot %s: %w", docroot, err)
	}
	if info, err := os.Stat(absolute); err != nil || !info.IsDir() {
		return site{}, fmt.Errorf("--docroot %s is not a folder that can be read: give the one that the web server serves", docroot)
	}
	s := site{docroot: absolute, root: &entry{path: absolute}}
	s.host, s.https = strings.CutPrefix(strings.TrimSuffix(strings.TrimPrefix(host, "http://"), "/"), "https://")
	return s, nil
}

// page finds the script for a URL, if there is one. A URL's scheme and host only fill in the request; nothing is contacted.
// Where the URL names a script that is missing, page.Script has that name.
func (s site) page(address string) (page fastcgi.Page, found bool) {
	page = fastcgi.Page{Docroot: s.docroot, Host: s.host, HTTPS: s.https, URI: address}
	if strings.HasPrefix(address, "http://") || strings.HasPrefix(address, "https://") {
		if parsed, err := url.Parse(address); err == nil {
			page.Host, page.HTTPS, page.URI = parsed.Host, parsed.Scheme == "https", parsed.RequestURI()
		}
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
	page.Script = s.indexFor(clean)
	return page, page.Script != ""
}

func (s site) indexFor(urlPath string) string {
	for _, script := range [...]string{strings.TrimSuffix(urlPath, "/") + "/index.php", "/index.php", "/app.php"} {
		if s.hasFile(script) {
			return script
		}
	}
	for dir := path.Dir(urlPath); dir != "/"; dir = path.Dir(dir) {
		if s.hasFile(dir + "/index.php") {
			return dir + "/index.php"
		}
	}
	return ""
}

func (s site) hasFile(urlPath string) bool {
	at := s.root
	for name := range strings.SplitSeq(strings.TrimPrefix(urlPath, "/"), "/") {
		at = at.child(name)
		if at == nil {
			return false
		}
	}
	return at.isFile
}

// entry is a file or folder below the document root. A folder is listed once, so that millions of URLs that name
// nothing in it cost neither a system call nor memory.
type entry struct {
	path     string
	isFile   bool
	children map[string]*entry // nil for a name that has not been asked for yet
	unlisted bool              // the folder may be entered, but not listed
}

func (e *entry) child(name string) *entry {
	if e.children == nil {
		e.list()
	}
	child, listed := e.children[name]
	if child != nil || !listed && !e.unlisted {
		return child
	}
	info, err := os.Stat(filepath.Join(e.path, name))
	if err != nil {
		return nil
	}
	e.children[name] = &entry{path: filepath.Join(e.path, name), isFile: info.Mode().IsRegular()}
	return e.children[name]
}

func (e *entry) list() {
	e.children = map[string]*entry{}
	names, err := os.ReadDir(e.path)
	e.unlisted = errors.Is(err, fs.ErrPermission)
	for _, name := range names {
		e.children[name.Name()] = nil
	}
}
