package usage

import (
	"cmp"
	"slices"
	"strings"
)

// maxParts keeps a site to a few lines. Smaller parts are added up.
const maxParts = 12

// Part is a folder or a package of a site.
type Part struct {
	Name    string `json:"name"`
	Bytes   int64  `json:"bytes"`
	Scripts int    `json:"scripts"`
	Kind    Kind   `json:"kind,omitempty"`
}

// containers are folders that say nothing by themselves: their children are the packages.
var containers = []string{"vendor", "wp-content", "plugins", "mu-plugins", "themes", "modules", "contrib", "custom", "extensions", "skins", "apps"}

func partsOf(site *Node) []Part {
	rest := Part{Name: "other"}
	parts := collect(site, site, &rest)
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(b.Bytes, a.Bytes) })
	kept := []Part{}
	for _, part := range mergeOldReleases(parts) {
		// Old releases and generated code stay named, however small.
		if len(kept) < maxParts || part.Kind != "" && len(kept) < 2*maxParts {
			kept = append(kept, part)
			continue
		}
		rest.Bytes += part.Bytes
		rest.Scripts += part.Scripts
	}
	if rest.Scripts > 0 {
		kept = append(kept, rest)
	}
	return kept
}

// collect gives the parts below a node, and adds the scripts that lie right in it to rest.
func collect(site, node *Node, rest *Part) []Part {
	var parts []Part
	for _, child := range node.Children {
		switch {
		case child.IsScript():
			rest.Bytes += child.Bytes
			rest.Scripts++
		case child.Kind == "" && opens(node, child):
			parts = append(parts, collect(site, child, rest)...)
		default:
			parts = append(parts, Part{strings.TrimPrefix(child.Path, site.Path+"/"), child.Bytes, child.Scripts, child.Kind})
		}
	}
	return parts
}

// opens reports whether a folder is shown by its children.
func opens(parent, folder *Node) bool {
	isVendorName := parent.Name == "vendor" && folder.Name != "composer"
	isRelease := isReleasesFolder(parent.Name) || isTimestamp(folder.Name)
	return isVendorName || isRelease || isReleasesFolder(folder.Name) || slices.Contains(containers, folder.Name) ||
		slices.Contains(publicFolders, folder.Name) || holdsKind(folder)
}

func holdsKind(node *Node) bool {
	return slices.ContainsFunc(node.Children, func(child *Node) bool { return child.Kind != "" || holdsKind(child) })
}

// mergeOldReleases makes one part of several, in the place of the largest.
func mergeOldReleases(parts []Part) []Part {
	var merged []Part
	first := -1
	for _, part := range parts {
		if part.Kind != OldRelease || first < 0 {
			if part.Kind == OldRelease {
				first = len(merged)
			}
			merged = append(merged, part)
			continue
		}
		all := &merged[first]
		all.Name = all.Name[:strings.LastIndexByte(all.Name, '/')+1] + "*"
		all.Bytes += part.Bytes
		all.Scripts += part.Scripts
	}
	slices.SortStableFunc(merged, func(a, b Part) int { return cmp.Compare(b.Bytes, a.Bytes) })
	return merged
}
