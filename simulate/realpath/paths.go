// Package realpath models the cache of resolved paths that each PHP worker keeps, as of PHP 8.2 on 64-bit Linux.
package realpath

import (
	"path"
	"strings"

	"github.com/apctune/apctune/simulate/workload"
)

const (
	entryHeader = 48   // sizeof(realpath_cache_bucket) in PHP 8.2
	bucketCount = 1024 // length of the hash table in every release
	maxLinks    = 32   // PHP gives up on a longer chain of symlinks
	none        = -1
)

// Links maps the real location of each symlink to its target, as readlink gives it.
type Links map[string]string

// entry is one spelling of a path that PHP would cache.
type entry struct {
	resolved string
	bytes    int64
	bucket   uint16
	isLink   bool
	next     int32 // what PHP resolves after missing this one: its folder or its link's target
}

// paths numbers every entry that resolving some paths leads to.
type paths struct {
	links   Links
	entries []entry
	ids     map[string]int32
}

func newPaths(links Links) *paths { return &paths{links: links, ids: map[string]int32{}} }

// add follows PHP's walk from the end of an absolute path to the root. It returns the first entry looked up, and the
// resolved path, in which the root is "".
func (p *paths) add(spelling string, linksFollowed int) (first int32, resolved string) {
	cut := strings.LastIndexByte(spelling, '/')
	if cut < 0 {
		return none, ""
	}
	folder, name := spelling[:cut], spelling[cut+1:]
	if id, known := p.ids[spelling]; known {
		return id, p.entries[id].resolved
	}
	if name == "" || name == "." {
		return p.add(folder, linksFollowed)
	}
	if name == ".." {
		first, resolved = p.add(folder, linksFollowed)
		return first, resolved[:max(0, strings.LastIndexByte(resolved, '/'))]
	}
	next, resolved := p.add(folder, linksFollowed)
	resolved += "/" + name
	target, isLink := p.links[resolved]
	if isLink && linksFollowed < maxLinks {
		if !path.IsAbs(target) {
			target = folder + "/" + target
		}
		next, resolved = p.add(target, linksFollowed+1)
	}
	id := int32(len(p.entries))
	p.ids[spelling] = id
	p.entries = append(p.entries, entry{resolved, entryBytes(spelling, resolved), bucketOf(spelling), isLink, next})
	return id, resolved
}

// script adds the path of a script. One that is not absolute is taken from the root.
func (p *paths) script(spelling string) int32 {
	if !path.IsAbs(spelling) {
		spelling = "/" + spelling
	}
	id, _ := p.add(spelling, 0)
	return id
}

// routes gives the entries that each route's includes look up first.
func (p *paths) routes(w *workload.Workload) [][]int32 {
	byFile := make([]int32, len(w.Files))
	for i, file := range w.Files {
		byFile[i] = p.script(file.Path)
	}
	routes := make([][]int32, len(w.Routes))
	for i, route := range w.Routes {
		routes[i] = make([]int32, len(route.Files))
		for position, file := range route.Files {
			routes[i][position] = byFile[file]
		}
		for position, spelling := range route.IncludedAs {
			if path.IsAbs(spelling) {
				routes[i][position] = p.script(spelling)
			}
		}
	}
	return routes
}

// impliedLinks explains each spelling that leads to another real path by one symlink, where the two paths part.
func impliedLinks(w *workload.Workload) Links {
	links := Links{}
	for _, route := range w.Routes {
		for position, spelling := range route.IncludedAs {
			link, target := path.Clean(spelling), w.Files[route.Files[position]].Path
			if !path.IsAbs(link) || link == target {
				continue
			}
			for path.Base(link) == path.Base(target) && path.Dir(link) != "/" && path.Dir(target) != "/" {
				link, target = path.Dir(link), path.Dir(target)
			}
			if known, ok := links[link]; !ok || target < known {
				links[link] = target
			}
		}
	}
	return links
}

func entryBytes(spelling, resolved string) int64 {
	size := entryHeader + len(spelling) + 1
	if resolved != spelling {
		size += max(len(resolved), len("/")) + 1
	}
	return int64(size)
}

// bucketOf is PHP's hash: FNV-1 with 32-bit constants over signed bytes.
func bucketOf(spelling string) uint16 {
	hash := uint64(2166136261)
	for i := range len(spelling) {
		hash = hash*16777619 ^ uint64(int8(spelling[i]))
	}
	return uint16(hash % bucketCount)
}
