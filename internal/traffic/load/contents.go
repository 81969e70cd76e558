package load

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/simulate/accesslog"
)

// leadOf gives the part of a URL's path that tells applications apart: its script, or else its first segment.
func leadOf(path []byte) string {
	if end := accesslog.ScriptEnd(path); end >= 0 {
		return string(path[:end])
	}
	first, _, _ := bytes.Cut(bytes.TrimPrefix(path, []byte("/")), []byte("/"))
	return "/" + string(first)
}

// contents knows which hosts, scripts and top folders a site has.
type contents struct {
	hosts []string
	leads map[string]bool
	root  string // the folder that holds the scripts; empty for a trace
}

func newContents(s *site) contents {
	c := contents{hosts: slices.Clone(s.hosts), leads: map[string]bool{}}
	if s.index != nil {
		for _, g := range s.index.all {
			c.leads[leadOf([]byte(g.path))], c.leads[g.script] = true, true
			if g.host != "" && !slices.Contains(c.hosts, g.host) {
				c.hosts = append(c.hosts, g.host)
			}
		}
	} else if s.docroot != "" {
		c.root = s.app.Docroot()
		entries, _ := os.ReadDir(c.root) // the estimator has reported a folder that cannot be read
		for _, entry := range entries {
			c.leads["/"+entry.Name()] = true
		}
	}
	c.leads["/"] = true
	return c
}

// answersTo takes a site's hosts as web servers write them: example.org, *.example.org or .example.org.
func (c contents) answersTo(host string) bool {
	return slices.ContainsFunc(c.hosts, func(name string) bool {
		name = strings.TrimPrefix(strings.ToLower(name), "*")
		if strings.HasPrefix(name, ".") {
			return strings.HasSuffix("."+host, name)
		}
		return strings.TrimPrefix(host, "www.") == strings.TrimPrefix(name, "www.")
	})
}

// How well a URL fits a site, from worst to best.
const (
	lacksScript = iota
	mayRoute    // a front controller may answer it
	hasIt
)

func (c contents) fit(lead string) int {
	switch {
	case c.leads[lead] || c.hasNestedScript(lead):
		return hasIt
	case accesslog.ScriptEnd([]byte(lead)) < 0:
		return mayRoute
	}
	return lacksScript
}

func (c contents) hasNestedScript(lead string) bool {
	folder, _, nested := strings.Cut(strings.TrimPrefix(lead, "/"), "/")
	if !nested || c.root == "" || !c.leads["/"+folder] || !filepath.IsLocal(lead[1:]) {
		return false
	}
	_, err := os.Stat(filepath.Join(c.root, lead))
	return err == nil
}
