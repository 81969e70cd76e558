package forecast

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// configure reads Ini, if there is any, and completes the target.
func (s *Session) configure(given directives.Target) error {
	if len(s.Ini) == 0 {
		s.Target = given.Completed()
		return nil
	}
	installation, err := discover.One(s.Ini, discover.Options{Given: given})
	if err != nil {
		return fmt.Errorf("--ini: %w", err)
	}
	s.Config, s.Target = installation.Config, installation.Values().Target()
	return nil
}

// adoptHeader takes from a trace's header the versions that were neither given nor shown by the configuration.
func (s *Session) adoptHeader(header workload.Header, given directives.Target) error {
	open := func(field string) bool {
		return given.Field(field) == "" && (s.Config == nil || s.Config.Certainty(field) == directives.Guessed)
	}
	php, _ := directives.ParseVersion(header.PHP) // a version that cannot be read is one that is not known
	engine, _ := directives.ParseVersion(header.EngineVersion)
	target := given
	switch {
	case !given.APC.IsZero() || !given.APCu.IsZero():
	case header.Engine == workload.APC && (open("php") || !s.Target.APC.IsZero()):
		target.APC = cmp.Or(engine, directives.MustParseVersion("3.1.13"))
	case header.Engine == workload.APCu && s.Target.APC.IsZero():
		target.APCu = engine
	}
	withPHP := target
	if open("php") && (s.Target.APC.IsZero() || header.Engine == workload.APC) {
		withPHP.PHP = php
	}
	for _, choice := range []directives.Target{withPHP, target} {
		if choice.Validate() == nil {
			return s.configure(choice)
		}
	}
	return nil
}

// checkSizes refuses a target whose engine compiles scripts to quite other sizes than the workload's.
func checkSizes(w *workload.Workload, target directives.Target) error {
	recorded, wanted := w.Header.Engine, simulate.ScriptCache(target)
	compiler := recorded
	if !simulate.TraitsOf(recorded).HoldsScripts {
		compiler = workload.OPcache // it runs beside a separate user cache
	}
	if len(w.Files) > 0 && recorded != "" && compiler != wanted {
		return fmt.Errorf("the trace's script sizes were measured with %s and do not hold for %s: record a new trace, or use --docroot",
			verdict.CacheName(recorded), describe(target, wanted))
	}
	return nil
}

// configurationNotes says where the files leave the settings in doubt.
func (s *Session) configurationNotes() (notes []string) {
	for _, fault := range s.Config.Faults {
		if len(fault.Lost) > 0 {
			notes = append(notes, fmt.Sprintf("%s:%d keeps PHP from reading the settings after it, and the forecast follows PHP: see apctune lint.", fault.Source.Path, fault.Line()))
		}
	}
	view := verdict.ViewOf(s.Config)
	for _, name := range s.ModelSettings() {
		if a := view.Winner(name); a != nil && a.Unknown && !slices.Contains(s.namedSettings(), name) {
			notes = append(notes, fmt.Sprintf("%s depends on a variable or a template, so %q is used: give the value with --var or --set.", name, view.Values.Text(name)))
		}
	}
	if pools := s.Config.Pools(); len(pools) > 1 && slices.ContainsFunc(pools, s.differsFromGlobal) {
		notes = append(notes, "The pools set some of these directives for themselves; the forecast uses the global values.")
	}
	return notes
}

func (s *Session) differsFromGlobal(pool *directives.View) bool {
	return slices.ContainsFunc(s.ModelSettings(), func(name string) bool { return pool.Values.Text(name) != s.Config.Values().Text(name) })
}

// settingsIn gives what a candidate file sets for the session's target.
func (s *Session) settingsIn(path string) (settings []Setting, err error) {
	installation, err := discover.One([]string{path}, discover.Options{Given: s.Target})
	if err != nil {
		return nil, err
	}
	if len(installation.Faults) > 0 {
		fault := installation.Faults[0]
		return nil, fmt.Errorf("%s:%d: %s; see apctune lint", fault.Source.Path, fault.Line(), fault.Message)
	}
	for _, a := range installation.Assignments {
		if a.Unknown && a.Directive != nil {
			return nil, fmt.Errorf("%s:%d: the value of %s is not known: give its variable with --var", a.Source.Path, a.NamePlace().Line(), a.Name)
		}
	}
	values := ValuesOf(installation.Config)
	for _, name := range values.Changed() {
		settings = append(settings, Setting{name, values.Reading(name).Raw})
	}
	if len(settings) == 0 {
		return nil, fmt.Errorf("%s sets no directive of %s: write lines such as %s=%s", path, s.Subject(),
			s.ModelSettings()[0], s.Current.Values.Text(s.ModelSettings()[0]))
	}
	return settings, nil
}

// ValuesOf gives the values that a configuration's requests see: its pool's if it has just one, else the global ones.
func ValuesOf(config *directives.Config) directives.Values { return verdict.ViewOf(config).Values }
