package load

import (
	"cmp"
	"iter"
	"slices"
)

// sortByTime is a stable counting sort. It runs through the items twice, first to count and then again to place
// them, and so needs no second copy of them.
func sortByTime[T any](items, again iter.Seq[T], first, last uint32, timeOf func(T) uint32) []T {
	const maxBuckets = 1 << 19
	shift := 0
	for (last-first)>>shift >= maxBuckets {
		shift++
	}
	next := make([]int, (last-first)>>shift+2)
	for item := range items {
		next[(timeOf(item)-first)>>shift+1]++
	}
	for i := range next[1:] {
		next[i+1] += next[i]
	}
	sorted := make([]T, next[len(next)-1])
	for item := range again {
		bucket := (timeOf(item) - first) >> shift
		sorted[next[bucket]] = item
		next[bucket]++
	}
	if shift > 0 {
		start := 0
		for _, end := range next {
			slices.SortStableFunc(sorted[start:end], func(a, b T) int { return cmp.Compare(timeOf(a), timeOf(b)) })
			start = end
		}
	}
	return sorted
}
