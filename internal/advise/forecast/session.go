// Package forecast joins a workload, a configuration and the models, and puts the results into words and tables.
package forecast

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/fixtures"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// Request names the inputs of a forecast. Inputs.Target holds only what the user gave.
type Request struct {
	Inputs      load.Inputs
	Demo        bool
	Ini         []string
	Set         []Setting
	Sweeps      []Sweep
	DeployEvery time.Duration
}

// Session is a workload that has been read, and the settings that forecasts start from.
type Session struct {
	Request
	Summary   load.Summary
	Simulator *simulate.Simulator
	Config    *directives.Config // nil without Ini
	Target    directives.Target
	Current   simulate.Candidate
	Notes     []string
}

// Open reads the inputs. The target is what was given, else what a trace was recorded on, else what Ini shows.
func Open(ctx context.Context, request Request) (*Session, error) {
	s := &Session{Request: request}
	given := request.Inputs.Target
	if s.Demo && len(s.Inputs.Traces) > 0 {
		return nil, errors.New("--demo is a trace of its own: leave out --demo or --trace")
	}
	if err := s.configure(given); err != nil {
		return nil, err
	}
	legacy := s.meansLegacyAPC()
	if legacy {
		s.Target = directives.Target{APC: directives.MustParseVersion("3.1.13"), SAPI: given.SAPI, Env: given.Env, App: given.App, Deploy: given.Deploy}.Completed()
		s.Notes = append(s.Notes, "Only apc.* settings are given and a log holds no user-cache traffic, so legacy APC is assumed. Use --apc to name its version.")
	}
	w, err := s.load(ctx)
	if err != nil {
		return nil, err
	}
	if w.Sizes == workload.Measured {
		if err := s.adoptHeader(w.Header, given); err != nil {
			return nil, err
		}
		if err := checkSizes(w, s.Target); err != nil {
			return nil, err
		}
	}
	if w, err = s.addReleases(w); err != nil {
		return nil, err
	}
	if s.Simulator, err = simulate.New(w); err != nil {
		return nil, err
	}
	s.Summary = load.Summarize(w)
	s.Notes = append(s.Notes, s.Simulator.Caveats(s.Target)...)
	s.Current, err = s.start()
	return s, err
}

// Workload is what the session replays.
func (s *Session) Workload() *workload.Workload { return s.Simulator.Workload() }

// meansLegacyAPC is true when nothing names a version, and the settings in hand would otherwise change nothing.
func (s *Session) meansLegacyAPC() bool {
	given, names := s.Inputs.Target, s.namedSettings()
	return s.Config == nil && len(s.Inputs.Traces) == 0 && given.PHP.IsZero() && given.APC.IsZero() && given.APCu.IsZero() &&
		len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return !isAPCName(name) })
}

func (s *Session) load(ctx context.Context) (*workload.Workload, error) {
	inputs := s.Inputs
	inputs.Target = s.Target
	if s.Demo {
		if inputs.Demo = fixtures.WordPressDemo; !s.Target.APC.IsZero() {
			inputs.Demo = fixtures.LegacyDemo
		}
	}
	if !inputs.Given() {
		return nil, errors.New("there is no workload: give --log, --trace or --docroot, or try --demo")
	}
	return load.Workload(ctx, inputs)
}

func (s *Session) addReleases(w *workload.Workload) (*workload.Workload, error) {
	if s.DeployEvery == 0 {
		return w, nil
	}
	effect, known := map[directives.Deploy]string{
		directives.InPlace:   "rewrites every script, which is the worst case",
		directives.Symlink:   "moves all requests to a new folder, and nothing resets the cache",
		directives.Container: "starts PHP anew, with empty caches",
	}[s.Target.Deploy]
	if !known {
		return nil, errors.New("--deploy-every needs to know how you deploy: add --deploy symlink, in-place or container")
	}
	released, err := w.WithReleases(s.DeployEvery, s.Target.Deploy)
	if err != nil {
		return nil, fmt.Errorf("--deploy-every: %w", err)
	}
	note := "Each added deploy " + effect + "."
	if len(released.Events) == len(w.Events) {
		note = "The workload is shorter than --deploy-every, so no deploy falls within it."
	}
	s.Notes = append(s.Notes, note)
	return released, nil
}

// start gives the configuration's values with --set laid over them.
func (s *Session) start() (simulate.Candidate, error) {
	values := directives.Defaults(s.Target)
	if s.Config != nil {
		values = ValuesOf(s.Config)
		s.Notes = append(s.Notes, s.configurationNotes()...)
	}
	values, err := apply(values, "--set", s.Set)
	if err != nil {
		return simulate.Candidate{}, err
	}
	for _, name := range s.namedSettings() {
		if values.Has(name) && !slices.Contains(s.ModelSettings(), name) {
			s.Notes = append(s.Notes, fmt.Sprintf("%s has no effect on this forecast of %s.", name, s.Cache()))
		}
	}
	return s.Candidate(values), nil
}

// Engine is the cache that the plain counters of a result are about.
func (s *Session) Engine() workload.Engine { return s.Simulator.Engines(s.Target)[0] }

// Cache names the Engine.
func (s *Session) Cache() string { return engineName(s.Engine()) }

// ModelSettings lists the target's directives that the session's models read.
func (s *Session) ModelSettings() []string { return s.Simulator.Settings(s.Target) }

func engineName(engine workload.Engine) string {
	return map[workload.Engine]string{workload.APC: "APC", workload.APCu: "APCu", workload.OPcache: "OPcache"}[engine]
}

// describe names the caches of a target: "OPcache and APCu 5.1.22 on PHP 8.2".
func describe(target directives.Target, engines ...workload.Engine) string {
	names := "OPcache"
	switch {
	case !target.APC.IsZero():
		names = "APC " + target.APC.String()
	case len(engines) > 1:
		names += " and APCu " + target.APCu.String()
	case engines[0] == workload.APCu:
		names = "APCu " + target.APCu.String()
	}
	return names + " on PHP " + target.PHP.String()
}
