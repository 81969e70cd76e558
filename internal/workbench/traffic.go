package workbench

import (
	"context"
	"errors"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
)

// Traffic is a workload, read once for all drafts.
type Traffic struct {
	Summary load.Summary

	session *forecast.Session
}

// ReadTraffic reads the workload for a draft's target. progress counts bytes, as in load.Inputs.
func ReadTraffic(ctx context.Context, d *Draft, progress func(done, total int64)) (*Traffic, error) {
	request := d.origin.Request
	request.Ini, request.Set = nil, nil
	request.Inputs.Progress, request.Inputs.KeepVisits = progress, true
	request.Inputs.Target = d.Values.Target()
	if request.Demo || len(request.Inputs.Traces) > 0 {
		request.Inputs.Target = d.certainTarget()
	}
	session, err := forecast.Open(ctx, request)
	if err != nil {
		return nil, err
	}
	return &Traffic{Summary: session.Summary, session: session}, nil
}

// certainTarget leaves out the versions that are only guesses, since a trace knows better.
func (d *Draft) certainTarget() directives.Target {
	target := d.Values.Target()
	for field, version := range map[string]*directives.Version{"php": &target.PHP, "apc": &target.APC, "apcu": &target.APCu} {
		if certainty := d.Installation.Certainty(field); certainty != directives.Given && certainty != directives.Inferred {
			*version = directives.Version{}
		}
	}
	return target
}

// on gives the session with a draft's settings.
func (t *Traffic) on(d *Draft) (*forecast.Session, error) {
	s := *t.session
	if simulate.ScriptCache(s.Target) != simulate.ScriptCache(d.Values.Target()) {
		return nil, errors.New("the workload was read for another cache than this installation's: start the dashboard with its path alone")
	}
	s.Config, s.Target, s.Current = d.Installation.Config, d.Values.Target(), s.Candidate(d.Values)
	return &s, nil
}

// SizeSetting names the directive that sizes the cache which the forecast is about.
func (t *Traffic) SizeSetting() string { return tune.SizeSetting(t.session.Engine()) }

// Candidate is the forecast for one set of settings.
type Candidate struct {
	forecast.Outcome
	Size    string
	Figures render.Figures
}

// Forecast compares a draft with the saved files, and with the sizes next to its own.
type Forecast struct {
	Cache      string
	Candidates []Candidate
	Chosen     int // the draft itself
	Course     Course
	Notes      []string
}

// Forecast replays the traffic. progress counts candidates.
func (t *Traffic) Forecast(ctx context.Context, d *Draft, progress func(done, total int64)) (Forecast, error) {
	s, err := t.on(d)
	if err != nil {
		return Forecast{}, err
	}
	named, chosen := t.candidates(s, d)
	simulation, err := s.Simulate(ctx, named, progress)
	if err != nil {
		return Forecast{}, err
	}
	f := Forecast{Cache: s.Cache(), Chosen: chosen}
	size, _ := directives.Lookup(t.SizeSetting(), s.Target)
	for i, outcome := range simulation.Candidates {
		f.Candidates = append(f.Candidates, Candidate{outcome, size.Describe(named[i].Values.Reading(size.Name)), page.OutcomeFigures(simulation.Basis, outcome)})
	}
	f.Course = courseOf(f.Draft().Result)
	f.Notes = slices.Concat(f.Draft().Notes, s.Notes, t.Summary.Notes)
	return f, nil
}

// Draft is the candidate with the draft's own settings.
func (f Forecast) Draft() Candidate { return f.Candidates[f.Chosen] }

func (t *Traffic) candidates(s *forecast.Session, d *Draft) (named []forecast.Named, chosen int) {
	add := func(name string, values directives.Values) {
		named = append(named, forecast.Named{Candidate: s.Candidate(values), Name: name})
	}
	addResized := func(name string, direction int) {
		size, ok := nextSize(d.Values, t.SizeSetting(), direction)
		onlyResized := d.previous != nil && d.previous == d.saved() && d.step.resizes != ""
		if ok && (!onlyResized || size != d.saved().Values.Text(t.SizeSetting())) {
			values, _ := d.Values.With(t.SizeSetting(), size) // nextSize has looked the name up
			add(name, values)
		}
	}
	name := "saved"
	switch {
	case d.origin.learnt.running != "":
		name = "running"
	case !d.origin.HasFiles():
		name = "default"
	}
	if d.Staged() {
		add(name, d.saved().Values)
		name = "staged"
	}
	addResized("smaller", -1)
	chosen = len(named)
	add(name, d.Values)
	addResized("larger", +1)
	return named, chosen
}

// Findings gives a draft's findings together with those about its forecast.
func (t *Traffic) Findings(ctx context.Context, d *Draft) ([]rules.Finding, error) {
	s, err := t.on(d)
	if err != nil || s.Target.SAPI == directives.CLI || s.Target.SAPI == directives.CGI {
		return d.Findings, err
	}
	predicted, err := s.ForRules(ctx, d.Values)
	if err != nil {
		return nil, err
	}
	return d.judge(predicted)
}

// Curve gives the misses at sizes round the need.
func (t *Traffic) Curve(ctx context.Context, d *Draft) ([]tune.Point, error) {
	s, err := t.on(d)
	if err != nil {
		return nil, err
	}
	return tune.Curve(ctx, s.Simulator, s.Current)
}
