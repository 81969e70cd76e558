package simulate

import (
	"context"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// engines lists every cache that has a model. The first one that runs on a target and holds scripts gets the workload's
// scripts, and likewise for user entries.
var engines = []engine{
	apcEngine{},
	opcacheEngine{},
	apcuEngine{},
}

// engine is all that differs between caches. Each has a file named engine_*.go.
type engine interface {
	traits() Traits
	runsOn(target directives.Target) bool

	// caveat says how the target differs from the releases that the model was checked against, or is empty.
	caveat(target directives.Target) string

	// prepare does the work that all candidates share. It is called once, and only if the engine is used.
	prepare(w *workload.Workload) model
}

// model replays one workload, and is safe for concurrent use.
type model interface {
	// replay gives an error for settings with which the cache would not run. That becomes the result's Refusal.
	replay(ctx context.Context, candidate Candidate, effort effort) (Result, error)
}

// effort says how much of a Result the caller will read. A model may do more.
type effort uint8

const (
	verdictOnly effort = iota
	once
	withRanges
)

// Traits describe an engine, for code that treats all engines alike.
type Traits struct {
	Engine workload.Engine
	Name   string // as people write it, such as "OPcache"

	HoldsScripts bool
	HoldsEntries bool // what apcu_store and its like keep

	Switch         string // the directive that turns the cache on
	Size           string // the directive that sizes its shared memory
	SizeUnit       int64  // the number that Size holds for one megabyte
	LeastMegabytes int64  // PHP refuses a smaller Size
	Reset          string // the PHP call that drops the cached scripts

	Settings []string // the directives that the model reads, Size first
	Tunable  []string // the directives that package tune may change

	// release is nil for an engine that comes with PHP.
	release func(directives.Target) directives.Version
}

// TraitsOf describes an engine. The result is zero if the engine has no model.
func TraitsOf(name workload.Engine) Traits {
	if e := engineNamed(name); e != nil {
		return e.traits()
	}
	return Traits{}
}

// NameOn gives the name with the target's release of the engine, such as "APCu 5.1.22", if it has releases of its own.
func (t Traits) NameOn(target directives.Target) string {
	if t.release == nil {
		return t.Name
	}
	return t.Name + " " + t.release(target).String()
}

// ScriptCache names the engine that holds a target's scripts.
func ScriptCache(target directives.Target) workload.Engine {
	return firstOn(target, func(t Traits) bool { return t.HoldsScripts })
}

// UserCache names the engine that holds a target's user entries.
func UserCache(target directives.Target) workload.Engine {
	return firstOn(target, func(t Traits) bool { return t.HoldsEntries })
}

func firstOn(target directives.Target, holds func(Traits) bool) workload.Engine {
	at := slices.IndexFunc(engines, func(e engine) bool { return e.runsOn(target) && holds(e.traits()) })
	return engines[at].traits().Engine // OPcache and APCu run on every target
}

func engineNamed(name workload.Engine) engine {
	for _, e := range engines {
		if e.traits().Engine == name {
			return e
		}
	}
	return nil
}

// Engines lists the caches that the workload exercises on a target, the script cache first.
func (s *Simulator) Engines(target directives.Target) []workload.Engine {
	var names []workload.Engine
	if s.scripts {
		names = append(names, ScriptCache(target))
	}
	if len(s.workload.Ops) > 0 {
		names = append(names, UserCache(target))
	}
	return slices.Compact(names)
}

// Settings lists the target's directives that change a forecast for this workload, each engine's size first.
func (s *Simulator) Settings(target directives.Target) []string {
	var names []string
	for _, name := range s.Engines(target) {
		names = append(names, TraitsOf(name).Settings...)
	}
	values := directives.Defaults(target)
	return slices.DeleteFunc(names, func(name string) bool { return !values.Has(name) })
}

// Caveats says where a target differs from the releases that the models were checked against.
func (s *Simulator) Caveats(target directives.Target) []string {
	var notes []string
	for _, name := range s.Engines(target) {
		if note := engineNamed(name).caveat(target); note != "" {
			notes = append(notes, note)
		}
	}
	return notes
}

const olderReleasesDiffer = " Older releases allocate and count differently: take the figures as rough."

func nearestModel(cache string, version directives.Version, nearest string) string {
	return fmt.Sprintf("No recording covers %s %s, so the nearest model is used, that of %s.", cache, version, nearest)
}

// isOn reports whether an extension runs, given its two switches.
func isOn(values directives.Values, enable, enableCLI string) bool {
	return values.Bool(enable) && (values.Target().SAPI != directives.CLI || !values.Has(enableCLI) || values.Bool(enableCLI))
}
