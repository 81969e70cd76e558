package writebuffer

import (
	"math"

	"github.com/apctune/apctune/directives/yourls"
)

// keptSaving is the share of the saved writes that a shorter timeout must keep to be worth its smaller losses.
const keptSaving = 0.9

// RecommendTimeout gives a write timeout that loses less than the configured one while saving nearly as many writes.
// It gives false where nothing is lost, or no shorter timeout helps at that price.
func RecommendTimeout(traffic Traffic, config yourls.Config) (seconds string, found bool) {
	current := Replay(traffic, config)
	least := losses(current)
	timeout, _ := config.Number(yourls.WriteTimeout)
	if timeout == 0 {
		timeout = math.Inf(1)
	}
	for _, shorter := range []string{"300", "120", "60", "30", "15", "5"} {
		candidate, err := config.With(config.Name(yourls.WriteTimeout), shorter)
		if err != nil {
			continue
		}
		n, _ := candidate.Number(yourls.WriteTimeout)
		if least == 0 || n >= timeout {
			continue
		}
		if r := Replay(traffic, candidate); losses(r) < least && float64(r.WritesSaved) >= keptSaving*float64(current.WritesSaved) {
			seconds, least = shorter, losses(r)
		}
	}
	return seconds, seconds != ""
}

func losses(r Result) int64 { return r.LostClicks + r.LostRows + r.EvictableClicks }
