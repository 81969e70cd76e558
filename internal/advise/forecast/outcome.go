package forecast

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// Outcome is a candidate's forecast, with the settings in force for it.
type Outcome struct {
	Name     string            `json:"name,omitempty"`
	Settings map[string]string `json:"settings"`
	Verdict  string            `json:"verdict"`
	simulate.Result
}

// Outcome labels a result.
func (s *Session) Outcome(candidate simulate.Candidate, result simulate.Result) Outcome {
	o := Outcome{Settings: map[string]string{}, Verdict: verdict(result), Result: result}
	o.Notes = slices.Clip(o.Notes)
	values := candidate.Values
	for _, name := range slices.Concat(s.ModelSettings(), s.namedSettings()) {
		if _, seen := o.Settings[name]; seen {
			continue
		}
		o.Settings[name] = values.Text(name)
		if reading := values.Reading(name); reading.Flaw != "" && !reading.Harmless {
			o.Notes = append(o.Notes, fmt.Sprintf("%s: %s.", name, reading.Why))
		}
	}
	if pattern := values.Text("opcache.blacklist_filename"); pattern != "" && len(candidate.Blacklist) == 0 {
		o.Notes = append(o.Notes, fmt.Sprintf("No blacklist entry was found at %s on this machine, so the forecast excludes no script.", pattern))
	}
	return o
}

// verdict names the worst of what went wrong, because a cache-full count of 0 can hide a sick cache.
func verdict(r simulate.Result) string {
	switch opcache := r.OPcacheCounters; {
	case r.Refusal != "":
		return "does not run"
	case r.Healthy && r.MayFill:
		return "healthy, but may fill"
	case r.Healthy:
		return "healthy"
	case r.Hits == 0 && r.FailedStores == 0 && r.FullEvents == 0:
		return "never hits"
	case opcache != nil && r.OutOfKeys:
		return "out of keys"
	case opcache != nil && r.FullAtEnd && !r.RestartPending:
		return "stuck full"
	case opcache != nil && r.CacheFull > 0:
		return "restarts"
	case opcache != nil && r.RequestsEndingFull > 0:
		return "full at times"
	case r.FullEvents > 0 && r.AllFailedStores() > 0:
		return "fills, stores fail"
	case r.FullEvents > 0:
		return "fills up"
	}
	return "stores fail"
}

// Figure is one labelled number of an outcome, ready to show.
type Figure struct{ Label, Text string }

// Figures gives the numbers to compare outcomes by. The labels depend only on the session.
func (s *Session) Figures(o Outcome) []Figure {
	r := o.Result
	figures := []Figure{
		{"cache full", cacheFullText(r)}, {"hit ratio", words.Percent(r.HitRatio)},
		{"misses", words.Count(r.Misses)}, {"failed stores", words.Count(r.FailedStores)},
	}
	if s.Engine() == workload.OPcache {
		counters := r.OPcacheCounters
		if counters == nil {
			counters = &simulate.OPcacheCounters{}
		}
		figures = append(figures, Figure{"time full", words.Duration(time.Duration(counters.SecondsFull) * time.Second)},
			Figure{"miss CPU", "~" + words.Duration(time.Duration(counters.MissCPUSeconds*float64(time.Second)).Round(10*time.Millisecond))})
	}
	if s.Summary.UserOps > 0 && s.Engine() != workload.APCu {
		user := r.UserCounters
		if user == nil {
			user = &simulate.UserCounters{}
		}
		figures = append(figures, Figure{"user full", words.Count(user.UserCacheFull)},
			Figure{"user hits", words.Percent(float64(user.UserHits) / float64(max(user.UserHits+user.UserMisses, 1)))},
			Figure{"user failed", words.Count(user.UserStoreFailures)})
	}
	figures = append(figures, Figure{"used", withRange(words.Bytes, r.UsedBytes, r.UsedBytesRange)})
	if r.Refusal != "" {
		for i := range figures {
			figures[i].Text = "-"
		}
	}
	return append(figures, Figure{"verdict", o.Verdict})
}

func cacheFullText(r simulate.Result) string {
	text := withRange(words.Count, r.CacheFull, r.CacheFullRange)
	if r.OPcacheCounters != nil && r.HashRestarts > 0 {
		text += fmt.Sprintf(" (%s for keys)", words.Count(r.HashRestarts))
	}
	return text
}

func withRange(show func(int64) string, n int64, span [2]int64) string {
	low, high := show(span[0]), show(span[1])
	if low == high {
		return show(n)
	}
	if number, unit, has := strings.Cut(low, " "); has && strings.HasSuffix(high, unit) {
		low = number
	}
	return fmt.Sprintf("%s (%s to %s)", show(n), low, high)
}
