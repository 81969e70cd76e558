package tune

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// mostFilters keeps the setting short enough to read.
const mostFilters = 12

// proposeFilters keeps the least used code out of APC, until the rest fits without a wipe.
func (p plan) proposeFilters(v directives.Values, unfiltered simulate.Result) (directives.Values, simulate.Result) {
	const tolerableLoss = 0.02 // of the hit ratio, for a cache that is never wiped
	w := p.simulator.Workload()
	includes, excluded := includeCounts(w), make([]bool, len(w.Files))
	excess := max(p.least-p.size(v), 1) * megabyte
	patterns := strings.TrimSuffix(v.Text(apcFilters), ",")
	for range mostFilters {
		prefix := leastUsed(w, includes, excluded, excess/(mostFilters-2))
		if prefix == "" || !v.Has(apcFilters) {
			break
		}
		for i, f := range w.Files {
			excluded[i] = excluded[i] || strings.HasPrefix(f.Path, prefix)
		}
		patterns = strings.TrimPrefix(patterns+",^"+strings.Map(literalOrDot, prefix), ",")
		filtered := p.withText(v, apcFilters, patterns)
		result := p.try(filtered)
		switch {
		case !result.Healthy:
			continue
		case p.mayChange(apcFilters) && hitRatio(result) >= hitRatio(unfiltered)-tolerableLoss:
			p.reasons[apcFilters] = "this code is used least for its size; compiling it on each use leaves room for the rest, with no wipe"
			return filtered, result
		}
		p.remark(fmt.Sprintf(`With apc.filters="%s" the cache is never full, and the hit ratio is %.1f%%.`, patterns, 100*hitRatio(result)))
		break
	}
	return v, unfiltered
}

func includeCounts(w *workload.Workload) []int64 {
	requests, includes := make([]int64, len(w.Routes)), make([]int64, len(w.Files))
	for _, event := range w.Events {
		if event.Kind == workload.Request {
			requests[event.ID]++
		}
	}
	for r, route := range w.Routes {
		for _, file := range route.Files {
			includes[file] += requests[r]
		}
	}
	return includes
}

// leastUsed gives the folder or file with the fewest includes for its size, among those that free enough to matter.
func leastUsed(w *workload.Workload, includes []int64, excluded []bool, leastBytes int64) string {
	type usage struct{ bytes, includes int64 }
	byPrefix := map[string]usage{}
	for i, f := range w.Files {
		if excluded[i] || includes[i] == 0 {
			continue
		}
		for prefix := f.Path; len(prefix) > 1; prefix, _ = path.Split(prefix[:len(prefix)-1]) {
			u := byPrefix[prefix]
			byPrefix[prefix] = usage{u.bytes + f.CachedBytes, u.includes + includes[i]}
		}
	}
	maps.DeleteFunc(byPrefix, func(_ string, u usage) bool { return u.bytes < leastBytes })
	if len(byPrefix) == 0 {
		return ""
	}
	density := func(prefix string) float64 {
		return float64(byPrefix[prefix].includes) / float64(byPrefix[prefix].bytes)
	}
	return slices.MinFunc(slices.Collect(maps.Keys(byPrefix)), func(a, b string) int {
		return cmp.Or(cmp.Compare(density(a), density(b)), cmp.Compare(len(b), len(a)), cmp.Compare(a, b))
	})
}

// literalOrDot avoids escapes, which APC's handling of commas and slashes and PHP's ini syntax would each mangle.
func literalOrDot(r rune) rune {
	if strings.ContainsRune(`\^$|?*+()[]{},;"' `, r) || r < ' ' {
		return '.'
	}
	return r
}
