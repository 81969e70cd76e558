// Package usage says where a cache's memory goes: by site, then by folder or package.
package usage

import (
	"cmp"
	"path"
	"slices"
	"strings"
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
	byName   map[string]*Node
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

// treeOf takes scripts that lie below root. One that does not is put there under its whole path.
func treeOf(root string, scripts []Script) *Node {
	top := &Node{Name: path.Base(root), Path: root, Children: []*Node{}}
	for _, script := range scripts {
		whole := slashed(script.Path)
		node, start := top, 0
		if within(whole, root) {
			start = len(root)
		}
		node.count(script)
		for name := range strings.SplitSeq(whole[start:], "/") {
			start += len(name) + 1
			if name != "" {
				node = node.child(name, whole[:start-1])
				node.count(script)
			}
		}
	}
	top.sort()
	return top
}

func slashed(file string) string {
	return strings.ReplaceAll(strings.TrimPrefix(file, "phar://"), `\`, "/")
}

func within(file, dir string) bool {
	return strings.HasPrefix(file, dir) && (len(file) == len(dir) || file[len(dir)] == '/')
}

func (n *Node) count(script Script) {
	n.Bytes += script.Bytes
	n.Hits += script.Hits
	n.Scripts++
	n.lastUsed = max(n.lastUsed, script.LastUsed)
}

func (n *Node) child(name, whole string) *Node {
	if n.byName == nil {
		n.byName = map[string]*Node{}
	}
	if n.byName[name] == nil {
		n.byName[name] = &Node{Name: name, Path: whole}
		n.Children = append(n.Children, n.byName[name])
	}
	return n.byName[name]
}

func (n *Node) sort() {
	slices.SortFunc(n.Children, func(a, b *Node) int { return cmp.Or(cmp.Compare(b.Bytes, a.Bytes), cmp.Compare(a.Name, b.Name)) })
	for _, child := range n.Children {
		child.sort()
	}
}

// IsScript tells a file from a folder.
func (n *Node) IsScript() bool { return n.Children == nil }
