package usage

import (
	"cmp"
	"slices"
	"strings"
)

// generatedFolders are where frameworks write compiled templates, containers and translations.
var generatedFolders = []string{
	"var/cache", "app/cache", "storage/framework", "bootstrap/cache", "files/php", "templates_c", "generated/code", "generated/metadata",
	"var/view_preprocessed", "wp-content/cache", "typo3temp/var", "data/cache", "temp/cache", "tmp/cache", "cache/compiled", "cache/twig", "localcache",
}

func isReleasesFolder(name string) bool {
	return slices.Contains([]string{"releases", "release", "deployments", "deploys", "revisions"}, name)
}

// isTimestamp matches the names that deploy tools give: Unix seconds, or a date and time with any punctuation.
func isTimestamp(name string) bool {
	digits := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_.:TZ", r) {
			return -1
		}
		return r
	}, name)
	return len(digits) >= 10 && strings.Trim(digits, "0123456789") == ""
}

func endsIn(dir, folders string) bool {
	above, found := strings.CutSuffix(dir, folders)
	return found && strings.HasSuffix(above, "/")
}

// mark names old releases and generated code below a node, and gives the old releases.
func mark(node *Node, realDocroot string) (old []*Node) {
	if slices.ContainsFunc(generatedFolders, func(folder string) bool { return endsIn(node.Path, folder) }) {
		node.Kind = Generated
		return nil
	}
	if node.Name == "vendor" {
		return nil
	}
	releases := releasesIn(node)
	current := currentOf(releases, realDocroot)
	for _, child := range node.Children {
		switch {
		case child.IsScript():
		case child != current && slices.Contains(releases, child):
			child.Kind = OldRelease
			old = append(old, child)
		default:
			old = append(old, mark(child, realDocroot)...)
		}
	}
	return old
}

func releasesIn(node *Node) []*Node {
	var releases []*Node
	for _, child := range node.Children {
		if !child.IsScript() && (isReleasesFolder(node.Name) || isTimestamp(child.Name)) {
			releases = append(releases, child)
		}
	}
	return releases
}

// currentOf gives the release that the document root points to, or else the one that was used last. The result is nil
// if the document root points to a release that has no cached script yet.
func currentOf(releases []*Node, realDocroot string) *Node {
	if len(releases) == 0 {
		return nil
	}
	first := releases[0]
	if parent := strings.TrimSuffix(first.Path, "/"+first.Name); within(realDocroot, parent) && realDocroot != parent {
		at := slices.IndexFunc(releases, func(release *Node) bool { return within(realDocroot, release.Path) })
		if at < 0 {
			return nil
		}
		return releases[at]
	}
	return slices.MaxFunc(releases, func(a, b *Node) int {
		return cmp.Or(cmp.Compare(a.lastUsed, b.lastUsed), cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name))
	})
}
