package forecast

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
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

	session *Session
}

// Basis describes the session's inputs.
func (s *Session) Basis() Basis {
	return Basis{Target: s.Target, Workload: s.Summary, Notes: words.List(s.Notes), session: s}
}

// Caveats tells what was left out of the inputs, and what was assumed about them.
func (b Basis) Caveats() []string {
	return slices.Concat(b.Workload.Omissions(), b.Workload.Notes, b.Notes)
}

// Simulation is the result of the simulate command.
type Simulation struct {
	Basis
	Candidates []Outcome `json:"candidates"`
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
	simulation := Simulation{Basis: s.Basis()}
	for i, result := range results {
		outcome := s.Outcome(candidates[i], result)
		outcome.Name = named[i].Name
		simulation.Candidates = append(simulation.Candidates, outcome)
	}
	return simulation, nil
}

// Gate is the limits that every candidate has to keep. A negative one is not checked.
type Gate struct {
	MaxCacheFull int64
	MinHitRatio  float64
}

// Missed says how each candidate that misses the gate does so.
func (s Simulation) Missed(gate Gate) (complaints []string) {
	for i, o := range s.Candidates {
		label := s.label(i)
		if o.Refusal != "" && (gate.MaxCacheFull >= 0 || gate.MinHitRatio >= 0) {
			complaints = append(complaints, label+": "+o.Refusal)
			continue
		}
		if gate.MaxCacheFull >= 0 && o.FullEvents > gate.MaxCacheFull {
			complaints = append(complaints, fmt.Sprintf("%s: the cache-full count is %d, above the limit of %d", label, o.FullEvents, gate.MaxCacheFull))
		}
		if o.HitRatio < gate.MinHitRatio {
			complaints = append(complaints, fmt.Sprintf("%s: the hit ratio is %.4f, below the limit of %g", label, o.HitRatio, gate.MinHitRatio))
		}
	}
	return complaints
}

// shown lists the settings that tell the candidates apart, or the size if none does.
func (s Simulation) shown() []string {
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

func (s Simulation) label(i int) string {
	if s.Candidates[i].Name != "" {
		return s.Candidates[i].Name
	}
	var parts []string
	for _, name := range s.shown() {
		parts = append(parts, name+"="+s.Candidates[i].Settings[name])
	}
	return strings.Join(parts, " ")
}

// Write prints the simulation as text, Markdown or CSV.
func (s Simulation) Write(w io.Writer, format render.Format) error {
	if format == render.FormatCSV {
		return s.session.writeCSV(w, s.shown(), s.Candidates)
	}
	page := page{w, format}
	s.writeInputs(page)
	named := slices.ContainsFunc(s.Candidates, func(o Outcome) bool { return o.Name != "" })
	var table render.Table
	for _, o := range s.Candidates {
		var figures []Figure
		if named {
			figures = append(figures, Figure{"file", o.Name})
		}
		for _, name := range s.shown() {
			figures = append(figures, Figure{shortName(name, s.session.Simulator.Engines(s.Target)), o.Settings[name]})
		}
		var row []string
		table.Header = nil
		for _, figure := range append(figures, s.session.Figures(o)...) {
			table.Header, row = append(table.Header, figure.Label), append(row, figure.Text)
		}
		table.Add(row...)
	}
	if err := page.table(table); err != nil {
		return err
	}
	notes := slices.Clone(s.Notes)
	for i, o := range s.Candidates {
		if o.Refusal != "" {
			notes = append(notes, fmt.Sprintf("With %s: %s.", s.label(i), o.Refusal))
		}
		notes = append(notes, o.Notes...)
	}
	s.writeNotes(page, notes)
	return nil
}

// shortName drops the prefix where one cache makes it redundant, to keep the table narrow.
func shortName(name string, engines []workload.Engine) string {
	if _, short, has := strings.Cut(name, "."); has && len(engines) == 1 {
		return short
	}
	return name
}
