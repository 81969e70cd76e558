package forecast

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/blacklist"
	"github.com/apctune/apctune/simulate"
)

// Outcome is a candidate's forecast, with the settings in force for it.
type Outcome struct {
	Name     string            `json:"name,omitempty"`
	Settings map[string]string `json:"settings"`
	Verdict  verdict.State     `json:"verdict"`
	simulate.Result
	verdict.Footprint

	Text string `json:"-"` // the verdict as a sentence; empty without a workload
	Seen bool   `json:"-"` // the verdict is what the workload's own server showed
}

// Outcome judges and labels the result of a replay.
func (s *Session) Outcome(candidate simulate.Candidate, result simulate.Result) Outcome {
	return s.outcome(verdict.OfForecast(s.Workload(), candidate, result))
}

func (s *Session) outcome(outlook verdict.Outlook) Outcome {
	values := outlook.Values
	o := Outcome{Settings: map[string]string{}, Verdict: outlook.State, Seen: outlook.Seen, Result: outlook.Counters,
		Footprint: verdict.FootprintOf(values, outlook.Counters)}
	if s.Simulator != nil {
		o.Text = verdict.Describe(s.Workload(), outlook)
	}
	o.Notes = slices.Clip(o.Notes)
	for _, name := range slices.Concat(s.ModelSettings(), s.namedSettings()) {
		if _, seen := o.Settings[name]; seen {
			continue
		}
		o.Settings[name] = values.Text(name)
		if reading := values.Reading(name); reading.Flaw != "" && !reading.Harmless {
			o.Notes = append(o.Notes, fmt.Sprintf("%s: %s.", name, reading.Why))
		}
	}
	if pattern := values.Text(blacklist.Directive); pattern != "" && len(outlook.Blacklist) == 0 && s.Simulator != nil {
		o.Notes = append(o.Notes, fmt.Sprintf("No blacklist was found at %s on this machine, so the forecast caches every script.", pattern))
	}
	return o
}
