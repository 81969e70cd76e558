//go:build integration

package apc

import (
	"testing"

	"github.com/apctune/apctune/simulate/internal/ensemble"
	"github.com/apctune/apctune/simulate/internal/simtest"
)

// Given each script's true blocks, the model is exact. So it can supply the real count for settings that were never recorded.
func TestRangeHoldsTheCountOfOtherSettings(t *testing.T) {
	cases := map[string]struct {
		megabytes, ttls []int64
		inside, total   int
	}{
		"drift":     {[]int64{7, 9, 10, 11, 13}, []int64{600, 1800, 7200}, 15, 15},
		"filters":   {[]int64{9, 10, 12, 14, 15}, []int64{600, 1800, 7200}, 15, 15},
		"mixed":     {[]int64{5, 7, 9, 10}, []int64{0, 600, 1800, 7200}, 16, 16},
		"wiki-host": {[]int64{14, 17, 20, 22, 26}, []int64{600, 1800, 7200}, 10, 12},
	}
	for _, recording := range simtest.Recordings(t, "apc") {
		want, has := cases[recording.Name]
		if !has {
			continue
		}
		t.Run(recording.Name, func(t *testing.T) {
			t.Parallel()
			config, inside, total := configOf(recording.Defaults), 0, 0
			for _, size := range want.megabytes {
				for _, ttl := range want.ttls {
					config.Size, config.TTL = size<<20, ttl
					truth := runWithTrueBlocks(t, recording, config)
					if truth.Files.Expunges+truth.User.Expunges == 0 {
						continue
					}
					total++
					if span := guessedRange(t, recording, config); span[0] <= truth.Files.Expunges && truth.Files.Expunges <= span[1] {
						inside++
					}
				}
			}
			if inside < want.inside || total != want.total {
				t.Errorf("%d of %d counts are in range, want %d of %d", inside, total, want.inside, want.total)
			}
		})
	}
}

func guessedRange(t *testing.T, recording simtest.Recording, config Config) [2]int64 {
	const members = 33
	var counts []int64
	for config.Seed = range uint64(members) {
		r, err := Run(t.Context(), recording.Workload, config)
		if err != nil {
			t.Fatal(err)
		}
		counts = append(counts, r.Files.Expunges)
	}
	return ensemble.Range(counts)
}
