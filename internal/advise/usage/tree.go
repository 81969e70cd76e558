package usage

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

// treeOf takes scripts that lie below root. One that does not is put there under its whole path.
func treeOf(root string, scripts []Script) *Node {
	top := &Node{Name: path.Base(root), Path: root, Children: []*Node{}}
	folders := folderIndex{root: top}
	leaves := make([]Node, len(scripts))
	for i, script := range scripts {
		whole := slashed(script.Path)
		dir, name := split(whole)
		leaves[i] = Node{Name: name, Path: whole, Bytes: script.Bytes, Hits: script.Hits, Scripts: 1, lastUsed: script.LastUsed}
		parent := folders.find(dir, top)
		parent.Children = append(parent.Children, &leaves[i])
	}
	top.addUp()
	return top
}

// folderIndex holds a tree's folders by path, so that a script costs one look-up however deep it lies.
type folderIndex map[string]*Node

// find gives the folder at a path, and makes it and those above it where they are missing.
func (folders folderIndex) find(dir string, top *Node) *Node {
	if folder := folders[dir]; folder != nil {
		return folder
	}
	if dir == "" {
		return top
	}
	above, name := split(dir)
	parent := folders.find(above, top)
	if name == "" { // from a doubled slash
		return parent
	}
	folder := &Node{Name: name, Path: dir}
	parent.Children = append(parent.Children, folder)
	folders[dir] = folder
	return folder
}

func split(file string) (dir, name string) {
	slash := strings.LastIndexByte(file, '/')
	return file[:max(slash, 0)], file[slash+1:]
}

// addUp gives each folder the totals of its children, and puts the largest child first.
func (n *Node) addUp() {
	for _, child := range n.Children {
		child.addUp()
		n.Bytes += child.Bytes
		n.Hits += child.Hits
		n.Scripts += child.Scripts
		n.lastUsed = max(n.lastUsed, child.lastUsed)
	}
	slices.SortFunc(n.Children, func(a, b *Node) int {
		if a.Bytes != b.Bytes {
			return cmp.Compare(b.Bytes, a.Bytes)
		}
		return strings.Compare(a.Name, b.Name)
	})
}

func (n *Node) has(name string) bool {
	return slices.ContainsFunc(n.Children, func(child *Node) bool { return child.Name == name })
}

func slashed(file string) string {
	return strings.ReplaceAll(strings.TrimPrefix(file, "phar://"), `\`, "/")
}

func within(file, dir string) bool {
	return strings.HasPrefix(file, dir) && (len(file) == len(dir) || file[len(dir)] == '/')
}
