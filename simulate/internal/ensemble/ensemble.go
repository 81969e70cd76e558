// Package ensemble turns the counts of repeated, seeded replays into a range for the real count.
package ensemble

import (
	"math"
	"slices"
)

// Range gives guesses that lie far apart as they are. Guesses that lie close may do so by luck, as real counts have
// been up to 28% outside them. So the middle nine in ten are widened by a margin, until the top is twice the bottom.
func Range(counts []int64) [2]int64 {
	const margin, wide, rounding = 1.3, 2, 1e-9
	counts = slices.Sorted(slices.Values(counts))
	last, outliers := len(counts)-1, len(counts)/20
	low, high := float64(counts[outliers]+1), float64(counts[last-outliers]+1) // one is added, so that 0 has a ratio
	if counts[0] == counts[last] || high/low > wide {
		return [2]int64{counts[0], counts[last]}
	}
	factor := min(margin, math.Sqrt(wide*low/high))
	return [2]int64{int64(math.Ceil(low/factor-rounding)) - 1, int64(high*factor+rounding) - 1}
}
