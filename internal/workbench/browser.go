package workbench

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/usage"
)

// Order is what a listing is sorted by.
type Order int

// The orders.
const (
	BySize Order = iota
	ByHits
	ByName
	orderCount
)

func (o Order) String() string { return [...]string{"size", "hits", "name"}[o] }

// Next gives the order after this one, and after the last the first.
func (o Order) Next() Order { return (o + 1) % orderCount }

// Entry is a site, a folder or a script.
type Entry struct {
	Name    string // a folder that holds just one thing is named with it, as in "vendor/twig/twig"
	Path    string
	Bytes   int64
	Hits    int64
	Scripts int
	Kind    usage.Kind

	parent   *Entry
	children [orderCount][]*Entry
	index    int // a script's place in Browser.scripts
}

// Opens reports whether there is anything below the entry.
func (e *Entry) Opens() bool { return len(e.children[BySize]) > 0 }

// Browser holds the cached scripts in every order, so that no key press has to sort.
type Browser struct {
	top *Entry
	// A search reads these from start to end, which is much faster than following the entries in a sorted order.
	scripts []*Entry
	lowered []string          // each script's path in lower case
	sorted  [orderCount][]int // indexes into scripts
}

// NewBrowser indexes the sites.
func NewBrowser(sites []usage.Site) *Browser {
	b := &Browser{top: &Entry{Name: "All sites"}}
	var entries []*Entry
	for _, site := range sites {
		entry := &Entry{Bytes: site.CachedBytes, Scripts: site.Scripts, parent: b.top}
		if site.Tree != nil {
			entry = b.entryOf(site.Tree, b.top)
		}
		entry.Name, entry.Path = site.Name, site.Docroot
		entries = append(entries, entry)
		b.top.Bytes += entry.Bytes
		b.top.Hits += entry.Hits
		b.top.Scripts += entry.Scripts
	}
	b.top.children = inEveryOrder(entries)
	for order, scripts := range inEveryOrder(b.scripts) {
		for _, script := range scripts {
			b.sorted[order] = append(b.sorted[order], script.index)
		}
	}
	return b
}

func (b *Browser) entryOf(node *usage.Node, parent *Entry) *Entry {
	name, kind := node.Name, node.Kind
	for len(node.Children) == 1 && parent != b.top {
		node = node.Children[0]
		name, kind = name+"/"+node.Name, cmp.Or(kind, node.Kind)
	}
	entry := &Entry{Name: name, Path: node.Path, Bytes: node.Bytes, Hits: node.Hits, Scripts: node.Scripts, Kind: kind, parent: parent}
	if node.IsScript() {
		entry.index = len(b.scripts)
		b.scripts = append(b.scripts, entry)
		b.lowered = append(b.lowered, strings.ToLower(node.Path))
		return entry
	}
	children := make([]*Entry, len(node.Children))
	for i, child := range node.Children {
		children[i] = b.entryOf(child, entry)
	}
	entry.children = inEveryOrder(children)
	return entry
}

func inEveryOrder(entries []*Entry) (sorted [orderCount][]*Entry) {
	sorted[ByName] = slices.Clone(entries)
	slices.SortFunc(sorted[ByName], func(a, b *Entry) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Path, b.Path)) })
	sorted[BySize], sorted[ByHits] = slices.Clone(sorted[ByName]), slices.Clone(sorted[ByName])
	slices.SortStableFunc(sorted[BySize], func(a, b *Entry) int { return cmp.Compare(b.Bytes, a.Bytes) })
	slices.SortStableFunc(sorted[ByHits], func(a, b *Entry) int { return cmp.Compare(b.Hits, a.Hits) })
	return sorted
}

// Open follows names down from the top as far as they exist, since a newer reading may lack some.
func (b *Browser) Open(names []string) (folder *Entry, found []string) {
	folder = b.top
	for i, name := range names {
		at := slices.IndexFunc(folder.children[ByName], func(child *Entry) bool { return child.Name == name })
		if at < 0 {
			return folder, names[:i]
		}
		folder = folder.children[ByName][at]
	}
	return folder, names
}

// List gives what lies in a folder or, with a query, every script below it whose path holds all its words.
func (b *Browser) List(folder *Entry, query string, order Order) []*Entry {
	wanted := strings.Fields(strings.ToLower(query))
	if len(wanted) == 0 {
		return folder.children[order]
	}
	matches := make([]bool, len(b.scripts))
	for i, path := range b.lowered {
		lacks := func(word string) bool { return !strings.Contains(path, word) }
		matches[i] = !slices.ContainsFunc(wanted, lacks) && (folder == b.top || b.scripts[i].isBelow(folder))
	}
	found := make([]*Entry, 0, folder.Scripts)
	for _, i := range b.sorted[order] {
		if matches[i] {
			found = append(found, b.scripts[i])
		}
	}
	return found
}

func (e *Entry) isBelow(folder *Entry) bool {
	for e != nil && e != folder {
		e = e.parent
	}
	return e != nil
}
