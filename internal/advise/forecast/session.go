// Package forecast joins a workload, a configuration and the models, for the commands that replay traffic.
package forecast

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/fixtures"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/live"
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
	Reading     *live.Status  // of a running server; its versions and settings beat those of Ini
	Sites       []usage.Known // the sites that a web server names
}

// Session is a workload that has been read, and the settings that forecasts start from.
type Session struct {
	Request
	Summary   load.Summary
	Simulator *simulate.Simulator // nil if there is no traffic to replay
	Config    *directives.Config  // nil without Ini
	Target    directives.Target
	Current   simulate.Candidate
	Notes     []string

	traffic *workload.Workload
}

// Open reads the inputs. The target is what was given, else what a trace was recorded on, else what Ini shows.
func Open(ctx context.Context, request Request) (*Session, error) {
	if request.Reading != nil {
		request.Inputs.Target = request.Reading.Complete(request.Inputs.Target)
	}
	s := &Session{Request: request}
	given := request.Inputs.Target
	if s.Demo && len(s.Inputs.Traces) > 0 {
		return nil, errors.New("--demo is a trace of its own: leave out --demo or --trace")
	}
	if err := s.configure(given); err != nil {
		return nil, err
	}
	if s.Reading != nil && !s.Demo && !s.Inputs.Given() {
		return s, s.openReadingAlone()
	}
	if s.meansLegacyAPC() {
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
	w, err = s.addReleases(w)
	if err != nil {
		return nil, err
	}
	s.Simulator, err = simulate.New(w)
	if err != nil {
		return nil, err
	}
	s.traffic, s.Summary = w, load.Summarize(w)
	s.Notes = append(s.Notes, s.Simulator.Caveats(s.Target)...)
	s.Current, err = s.start()
	return s, err
}

func (s *Session) openReadingAlone() (err error) {
	if s.DeployEvery > 0 {
		return errors.New("--deploy-every needs traffic to replay: add --log or --trace")
	}
	s.Summary = load.Summarize(&workload.Workload{Sizes: workload.Measured})
	s.Current, err = s.start()
	return err
}

// Workload is the session's traffic, or nil if it has none.
func (s *Session) Workload() *workload.Workload { return s.traffic }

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
		inputs.Demo = fixtures.WordPressDemo
		if simulate.ScriptCache(s.Target) == workload.APC {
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

// start gives the server's or the configuration's values, with --set laid over them.
func (s *Session) start() (simulate.Candidate, error) {
	values := directives.Defaults(s.Target)
	switch {
	case s.Reading != nil:
		values = verdict.RunningValues(s.Reading, s.Target)
		s.Notes = append(s.Notes, s.Reading.Notes...)
	case s.Config != nil:
		values = ValuesOf(s.Config)
		s.Notes = append(s.Notes, s.configurationNotes()...)
	case s.traffic != nil:
		values = verdict.AssumedValues(s.traffic, s.Target)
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
func (s *Session) Engine() workload.Engine { return s.engines()[0] }

func (s *Session) engines() []workload.Engine {
	switch {
	case s.Simulator != nil:
		return s.Simulator.Engines(s.Target)
	case s.Reading != nil && s.Reading.APCu != nil:
		return slices.Compact([]workload.Engine{simulate.ScriptCache(s.Target), simulate.UserCache(s.Target)})
	}
	return []workload.Engine{simulate.ScriptCache(s.Target)}
}

// Subject names the caches and their versions.
func (s *Session) Subject() string { return describe(s.Target, s.engines()...) }

// Cache names the Engine.
func (s *Session) Cache() string { return verdict.CacheName(s.Engine()) }

// ModelSettings lists the target's directives that the session's models read.
func (s *Session) ModelSettings() []string {
	if s.Simulator != nil {
		return s.Simulator.Settings(s.Target)
	}
	names := []string{"opcache.memory_consumption", "opcache.interned_strings_buffer", "opcache.max_accelerated_files",
		"opcache.validate_timestamps", "opcache.jit", "opcache.jit_buffer_size", "opcache.enable", "apc.shm_size"}
	values := directives.Defaults(s.Target)
	return slices.DeleteFunc(names, func(name string) bool { return !values.Has(name) })
}

// describe names the caches of a target: "OPcache and APCu 5.1.22 on PHP 8.2".
func describe(target directives.Target, engines ...workload.Engine) string {
	var names []string
	for _, engine := range engines {
		names = append(names, simulate.TraitsOf(engine).NameOn(target))
	}
	return strings.Join(names, " and ") + " on PHP " + target.PHP.String()
}
