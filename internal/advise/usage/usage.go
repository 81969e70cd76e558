// Package usage says where a cache's memory goes: by site, then by folder or package.
package usage

import (
	"cmp"
	"slices"
)

// Script is one cached file. LastUsed is in Unix seconds, and 0 if it is not known.
type Script struct {
	Path                  string
	Bytes, Hits, LastUsed int64
}

// Known is a site that a web server or the user has named.
type Known struct {
	Name    string
	Docroot string
	Real    string // Docroot with its links resolved, if that is known
}

// Kind says what is special about a folder's code.
type Kind string

// The kinds.
const (
	OldRelease Kind = "old release"
	Generated  Kind = "generated code"
)

// Node is a folder or a script, with the totals of all below it.
type Node struct {
	Name     string
	Path     string
	Bytes    int64
	Hits     int64
	Scripts  int
	Kind     Kind
	Children []*Node // largest first; nil for a script

	lastUsed int64
}

// Site is the scripts of one application.
type Site struct {
	Name        string `json:"name"`
	Docroot     string `json:"docroot"`
	CachedBytes int64  `json:"cached_bytes"`
	Scripts     int    `json:"scripts"`
	// OldReleaseBytes is held by code that no request reaches any more. Only a reload frees it.
	OldReleaseBytes int64  `json:"old_release_bytes"`
	OldReleases     int    `json:"old_releases"`
	Parts           []Part `json:"parts"`

	Tree *Node `json:"-"`
}

// BySite sorts scripts into the known sites, and finds sites for the rest from their paths. The largest comes first.
func BySite(scripts []Script, known []Known) []Site {
	sites := []Site{}
	groups, rest := assign(scripts, known)
	for _, group := range groups {
		sites = append(sites, newSite(group.Name, group.Docroot, treeOf(group.root, group.scripts), group.Real))
	}
	for _, root := range applications(treeOf("", rest)) {
		name := cmp.Or(root.Path, "/")
		sites = append(sites, newSite(name, name, root, ""))
	}
	slices.SortStableFunc(sites, func(a, b Site) int { return cmp.Compare(b.CachedBytes, a.CachedBytes) })
	return sites
}

func newSite(name, docroot string, tree *Node, realDocroot string) Site {
	site := Site{Name: name, Docroot: docroot, CachedBytes: tree.Bytes, Scripts: tree.Scripts, Tree: tree}
	for _, old := range mark(tree, realDocroot) {
		site.OldReleases++
		site.OldReleaseBytes += old.Bytes
	}
	site.Parts = partsOf(tree)
	return site
}

// IsScript tells a file from a folder.
func (n *Node) IsScript() bool { return n.Children == nil }
