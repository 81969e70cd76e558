// Package simulate predicts what PHP's caches would do with a workload under given settings.
package simulate

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/apcu"
	"github.com/apctune/apctune/simulate/opcache"
	"github.com/apctune/apctune/simulate/workload"
)

// Simulator runs candidates on one workload. It is safe for concurrent use.
type Simulator struct {
	workload         *workload.Workload
	scripts, userOps bool
	opcache          func() *opcache.Model
	apcu             func() *apcu.Model
	bounds           []*Simulator // of an estimate: fewer files, then more
}

// New fails for a workload with nothing to replay.
func New(w *workload.Workload) (*Simulator, error) {
	s := &Simulator{workload: w, opcache: sync.OnceValue(func() *opcache.Model { return opcache.Prepare(w) })}
	s.apcu = sync.OnceValue(func() *apcu.Model { return apcu.Prepare(w) })
	s.scripts = slices.ContainsFunc(w.Events, func(e workload.Event) bool { return e.Kind == workload.Request })
	s.userOps = len(w.Ops) > 0
	if !s.scripts && !s.userOps {
		return nil, errors.New("the workload has no request and no user-cache operation to replay")
	}
	for _, bound := range []*workload.Workload{w.Low, w.High} {
		if bound != nil {
			simulator, err := New(bound)
			if err != nil {
				return nil, err
			}
			s.bounds = append(s.bounds, simulator)
		}
	}
	return s, nil
}

// Workload is what the simulator replays.
func (s *Simulator) Workload() *workload.Workload { return s.workload }

// Engines lists the caches that the workload exercises on a target, the script cache first.
func (s *Simulator) Engines(target directives.Target) []workload.Engine {
	switch {
	case !target.APC.IsZero():
		return []workload.Engine{workload.APC}
	case s.scripts && s.userOps:
		return []workload.Engine{workload.OPcache, workload.APCu}
	case s.scripts:
		return []workload.Engine{workload.OPcache}
	}
	return []workload.Engine{workload.APCu}
}

// Candidate is one set of settings.
type Candidate struct {
	Values directives.Values

	// Blacklist is the entries of the files that opcache.blacklist_filename names, as absolute paths.
	Blacklist []string
}

// Run gives the forecast with its ranges. Settings that stop PHP are no error: they give a Result with a Refusal.
func (s *Simulator) Run(ctx context.Context, candidate Candidate) (Result, error) {
	result, err := s.replay(ctx, candidate, "", withRanges)
	if err != nil || result.Refusal != "" {
		return result, err
	}
	for _, bound := range s.bounds {
		other, err := bound.replay(ctx, candidate, "", once)
		if err != nil {
			return Result{}, err
		}
		widen(&result.CacheFullRange, other.CacheFull)
		widen(&result.UsedBytesRange, other.UsedBytes)
		result.MayFill = result.MayFill || !other.Healthy
	}
	result.MayFill = result.MayFill || result.CacheFullRange[1] > 0
	return result, nil
}

// Try is a single replay on one engine, with no ranges, that gives up sooner on a thrashing APC. It is for searches.
func (s *Simulator) Try(ctx context.Context, candidate Candidate, engine workload.Engine) (Result, error) {
	return s.replay(ctx, candidate, engine, once)
}

// Healthy is Try for the verdict alone, which can take much less time.
func (s *Simulator) Healthy(ctx context.Context, candidate Candidate, engine workload.Engine) (bool, error) {
	result, err := s.replay(ctx, candidate, engine, verdictOnly)
	return result.Healthy, err
}

// RunAll is Run for each candidate, on all cores.
func (s *Simulator) RunAll(ctx context.Context, candidates []Candidate) ([]Result, error) {
	results := make([]Result, len(candidates))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, candidate := range candidates {
		group.Go(func() (err error) {
			results[i], err = s.Run(ctx, candidate)
			return err
		})
	}
	return results, group.Wait()
}

type effort uint8

const (
	verdictOnly effort = iota
	once
	withRanges
)

// replay runs one engine, or all of the workload's if engine is empty.
func (s *Simulator) replay(ctx context.Context, candidate Candidate, engine workload.Engine, effort effort) (Result, error) {
	engines := s.Engines(candidate.Values.Target())
	if engine != "" {
		engines = []workload.Engine{engine}
	}
	var result Result
	var err error
	switch engines[0] {
	case workload.APC:
		result, err = s.runAPC(ctx, candidate.Values, effort)
	case workload.APCu:
		result, err = s.runAPCu(ctx, candidate.Values, effort)
	case workload.OPcache:
		result, err = s.runOPcache(ctx, candidate)
		if err == nil && len(engines) > 1 {
			err = s.addAPCu(ctx, candidate.Values, &result)
		}
	}
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	if err != nil {
		result = Result{Refusal: err.Error()}
	}
	result.Engine = engines[0]
	result.Memory, result.Notes = append([]Share{}, result.Memory...), append([]string{}, result.Notes...)
	result.UsedBytesRange = [2]int64{result.UsedBytes, result.UsedBytes}
	return result, nil
}

func widen(span *[2]int64, n int64) { *span = [2]int64{min(span[0], n), max(span[1], n)} }

// isOn reports whether an extension runs, given its two switches.
func isOn(values directives.Values, enable, enableCLI string) bool {
	return values.Bool(enable) && (values.Target().SAPI != directives.CLI || !values.Has(enableCLI) || values.Bool(enableCLI))
}
