package usage

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

// publicFolders are the usual names of a document root inside its project.
var publicFolders = []string{"public", "web", "webroot", "pub", "public_html", "htdocs", "httpdocs", "docroot"}

// projectFolders stand at the top of a project.
var projectFolders = append([]string{"vendor", "wp-includes", "wp-content"}, publicFolders...)

// sharedParents hold many sites, so none of them is one site's project.
var sharedParents = []string{"/", "/var", "/var/www", "/srv", "/srv/www", "/home", "/opt", "/usr/share", "/usr/share/nginx", "/usr/local"}

// group is a known site with its scripts.
type group struct {
	Known
	root    string
	scripts []Script
}

// assign gives each script to the site with the nearest folder above it. Sites with one document root become one.
func assign(scripts []Script, known []Known) (groups []*group, rest []Script) {
	owners := map[string]*group{}
	for _, site := range known {
		docroot := path.Clean(slashed(cmp.Or(site.Real, site.Docroot)))
		if site.Docroot == "" || owners[docroot] != nil {
			continue
		}
		owners[docroot] = &group{Known: site, root: docroot}
		groups = append(groups, owners[docroot])
	}
	for _, g := range groups {
		if root := projectOf(g.root); owners[root] == nil {
			owners[root], g.root = g, root
		}
	}
	for _, script := range scripts {
		if g := nearest(owners, slashed(script.Path)); g != nil {
			g.scripts = append(g.scripts, script)
		} else {
			rest = append(rest, script)
		}
	}
	return groups, rest
}

func nearest(owners map[string]*group, file string) *group {
	for end := len(file); end > 0; end = strings.LastIndexByte(file[:end], '/') {
		if g := owners[file[:end]]; g != nil {
			return g
		}
	}
	return nil
}

// projectOf climbs from a document root to the folder that holds all of its code, in every release.
func projectOf(docroot string) string {
	root := docroot
	if slices.Contains(publicFolders, path.Base(root)) {
		root = path.Dir(root)
	}
	switch {
	case isReleasesFolder(path.Base(path.Dir(root))):
		root = path.Dir(path.Dir(root))
	case path.Base(root) == "current" || isTimestamp(path.Base(root)):
		root = path.Dir(root)
	}
	if slices.Contains(sharedParents, root) && root != "/var/www" { // images often keep one project right there
		return docroot
	}
	return root
}

// applications finds the highest folders that look like the top of a project.
func applications(node *Node) []*Node {
	if node.Scripts == 0 {
		return nil
	}
	if isProject(node) {
		return []*Node{node}
	}
	var found []*Node
	for _, child := range node.Children {
		found = append(found, applications(child)...)
	}
	return found
}

func isProject(node *Node) bool {
	if node.IsScript() {
		return true
	}
	// A stray script beside many sites, or the made-up one for preloading, does not make them one site.
	if node.Path == "" || slices.Contains(sharedParents, node.Path) && !node.has("vendor") && !node.has("wp-includes") {
		return false
	}
	return slices.ContainsFunc(node.Children, func(child *Node) bool {
		return child.IsScript() || slices.Contains(projectFolders, child.Name) || isReleasesFolder(child.Name) || isTimestamp(child.Name)
	})
}
