package forecast

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// Basis is what every forecast rests on.
type Basis struct {
	Target   directives.Target `json:"target"`
	Workload load.Summary      `json:"workload"`
	Notes    []string          `json:"notes"`

	Subject    string            `json:"-"` // the caches and their versions
	Origin     string            `json:"-"` // where the settings come from
	Engines    []workload.Engine `json:"-"`
	HasTraffic bool              `json:"-"` // false if there is only a reading of a server

	session *Session
}

// Basis describes the session's inputs.
func (s *Session) Basis() Basis {
	return Basis{Target: s.Target, Workload: s.Summary, Notes: words.List(s.Notes), session: s,
		Subject: s.Subject(), Origin: s.origin(), Engines: s.engines(), HasTraffic: s.Simulator != nil}
}

func (s *Session) origin() string {
	origin := "default settings"
	switch {
	case s.Reading != nil:
		origin = "the settings of " + s.Reading.Address
	case len(s.Ini) > 0:
		origin = "settings from " + strings.Join(s.Ini, ", ")
	case s.traffic != nil && len(verdict.AssumedValues(s.traffic, s.Target).Changed()) > 0:
		origin = "the sizes that the trace's server ran out of"
	}
	for _, setting := range s.Set {
		origin += fmt.Sprintf(", %s=%s", setting.Name, setting.Value)
	}
	return origin
}

// Simulation is the result of the simulate command.
type Simulation struct {
	Basis
	Candidates []Outcome    `json:"candidates"`
	Sites      []usage.Site `json:"sites"`
}

// Simulate runs the candidates. It fails if PHP would run with none of them. progress may be nil.
func (s *Session) Simulate(ctx context.Context, named []Named, progress func(done, total int64)) (Simulation, error) {
	candidates := make([]simulate.Candidate, len(named))
	for i, candidate := range named {
		candidates[i] = candidate.Candidate
	}
	ctx, finish := s.Track(ctx, len(candidates), progress)
	defer finish()
	results, err := s.Simulator.RunAll(ctx, candidates)
	if err != nil {
		return Simulation{}, err
	}
	if !slices.ContainsFunc(results, func(r simulate.Result) bool { return r.Refusal == "" }) {
		return Simulation{}, errors.New(results[0].Refusal + "; change that with --set")
	}
	simulation := Simulation{Basis: s.Basis(), Sites: words.List(verdict.SitesOf(s.Workload()))}
	for i, result := range results {
		outcome := s.Outcome(candidates[i], result)
		outcome.Name = named[i].Name
		simulation.Candidates = append(simulation.Candidates, outcome)
	}
	return simulation, nil
}

// Varying lists the settings that tell the candidates apart, or the size if none does.
func (s Simulation) Varying() []string {
	var names []string
	for _, name := range slices.Concat(s.session.namedSettings(), s.session.ModelSettings()) {
		differs := slices.ContainsFunc(s.Candidates, func(o Outcome) bool { return o.Settings[name] != s.Candidates[0].Settings[name] })
		swept := slices.ContainsFunc(s.session.Sweeps, func(sweep Sweep) bool { return sweep.Name == name })
		if (differs || swept) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return s.session.ModelSettings()[:1]
	}
	return names
}

// Label names a candidate by its file, or by the settings that set it apart.
func (s Simulation) Label(o Outcome) string {
	if o.Name != "" {
		return o.Name
	}
	var parts []string
	for _, name := range s.Varying() {
		parts = append(parts, name+"="+o.Settings[name])
	}
	return strings.Join(parts, " ")
}
