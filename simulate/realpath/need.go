package realpath

import "github.com/apctune/apctune/simulate/workload"

const (
	megabyte    = 1 << 20
	defaultSize = 4 * megabyte // since PHP 7.0.16 and 7.1.2

	// The cache also holds templates, uploads and other spellings of the scripts, which no workload lists.
	headroom = 2
)

// Need is what one worker's cache holds once it has resolved every script.
type Need struct {
	Bytes   int64
	Entries int
}

// Needed measures the scripts of a workload, as its routes spell them. Links may be nil: the symlinks are then
// inferred from those spellings.
func Needed(w *workload.Workload, links Links) Need {
	p, routes := compile(w, links)
	var need Need
	counted := make([]bool, len(p.entries))
	for _, route := range routes {
		for _, id := range route {
			for ; id != none && !counted[id]; id = p.entries[id].next {
				counted[id] = true
				need.Bytes += p.entries[id].bytes
				need.Entries++
			}
		}
	}
	return need
}

// Recommend gives a realpath_cache_size for the need. The size is a limit and not an allocation, so a lower one saves
// nothing: an ample size is kept, and any other becomes at least today's default.
func (n Need) Recommend(current int64) int64 {
	ample := headroom * n.Bytes
	if current >= ample {
		return current
	}
	return max(defaultSize, (ample+megabyte-1)/megabyte*megabyte)
}

func compile(w *workload.Workload, links Links) (*paths, [][]int32) {
	if links == nil {
		links = impliedLinks(w)
	}
	p := newPaths(links)
	return p, p.routes(w)
}
