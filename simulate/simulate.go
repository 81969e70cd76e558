// Package simulate predicts what PHP's caches would do with a workload under given settings.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Simulator runs candidates on one workload. It is safe for concurrent use.
type Simulator struct {
	workload *workload.Workload
	scripts  bool
	models   map[workload.Engine]func() model
	bounds   []*Simulator // of an estimate: fewer files, then more
}

// New fails for a workload with nothing to replay.
func New(w *workload.Workload) (*Simulator, error) {
	s := &Simulator{workload: w, scripts: hasRequests(w), models: map[workload.Engine]func() model{}}
	if !s.scripts && len(w.Ops) == 0 {
		return nil, errors.New("the workload has no request and no user-cache operation to replay")
	}
	for _, e := range engines {
		s.models[e.traits().Engine] = sync.OnceValue(func() model { return e.prepare(w) })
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

func hasRequests(w *workload.Workload) bool {
	return slices.ContainsFunc(w.Events, func(e workload.Event) bool { return e.Kind == workload.Request })
}

// Workload is what the simulator replays.
func (s *Simulator) Workload() *workload.Workload { return s.workload }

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

// replay runs one engine, or all of the workload's if engine is empty.
func (s *Simulator) replay(ctx context.Context, candidate Candidate, engine workload.Engine, effort effort) (Result, error) {
	names := []workload.Engine{engine}
	if engine == "" {
		names = s.Engines(candidate.Values.Target())
	}
	prepared, known := s.models[names[0]]
	if !known {
		return Result{Engine: engine, Refusal: fmt.Sprintf("there is no model of the engine %q", engine)}, nil
	}
	result, err := prepared().replay(ctx, candidate, effort)
	if err == nil && len(names) > 1 {
		var user Result
		user, err = s.models[names[1]]().replay(ctx, candidate, once)
		result.addUserCache(user)
	}
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	if err != nil {
		result = Result{Refusal: err.Error()}
	}
	result.Engine = names[0]
	result.Memory, result.Notes = append([]Share{}, result.Memory...), append([]string{}, result.Notes...)
	result.UsedBytesRange = [2]int64{result.UsedBytes, result.UsedBytes}
	return result, nil
}

func widen(span *[2]int64, n int64) { *span = [2]int64{min(span[0], n), max(span[1], n)} }
