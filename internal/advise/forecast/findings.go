package forecast

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// ForRules gives the verdict on some values as plain data for the rules. It gives nil if PHP would not run with them,
// which other rules report.
func (s *Session) ForRules(ctx context.Context, values directives.Values) (*rules.Forecast, error) {
	forecast := &rules.Forecast{Rough: s.Workload().Sizes == workload.Assumed}
	candidate := s.Candidate(values)
	whole, err := s.Simulator.Run(ctx, candidate)
	if err != nil || whole.Refusal != "" {
		return nil, err
	}
	outlook := verdict.OfForecast(s.Workload(), candidate, whole)
	var tuning Tuning
	if outlook.State != verdict.Healthy {
		tuning, err = s.Tune(ctx, values, verdict.Options{})
		if err != nil {
			return nil, err
		}
	}
	engines := s.Simulator.Engines(values.Target())
	for _, engine := range engines {
		r := whole
		if len(engines) > 1 {
			r, err = s.Simulator.Try(ctx, candidate, engine)
			if err != nil {
				return nil, err
			}
		}
		cache := rules.CacheForecast{
			Size: tune.SizeSetting(engine), FullEvents: r.FullEvents, FailedStores: r.AllFailedStores(), HitRatio: r.HitRatio,
			StuckFull: r.OPcache().FullAtEnd && !r.OPcache().RestartPending, OutOfKeys: r.OPcache().OutOfKeys,
			StringsFull: r.OPcache().InternedOverflowed, Cure: linesFor(tuning, engine), FirstCure: strings.Join(tuning.Cures, " "),
		}
		if engine == engines[0] && (outlook.State == verdict.Unknown || outlook.Seen) {
			cache.Doubt, cache.Likely = tuning.Current.Text, outlook.Seen || whole.MayFill && isBelowDefault(values, cache.Size)
		}
		forecast.Caches = append(forecast.Caches, cache)
	}
	return forecast, nil
}

func isBelowDefault(values directives.Values, name string) bool {
	return values.Int(name) < directives.Defaults(values.Target()).Int(name)
}

// linesFor joins the advised lines that belong to one cache.
func linesFor(tuning Tuning, engine workload.Engine) string {
	family, _, _ := strings.Cut(tune.SizeSetting(engine), ".")
	lines := slices.DeleteFunc(slices.Clone(tuning.Lines), func(line string) bool { return !strings.HasPrefix(line, family+".") })
	return strings.Join(lines, " and ")
}

// Advisor gives the linter a forecast for each installation. Installations that would get the same workload share it.
type Advisor struct {
	request  Request
	sessions map[workloadKey]*Session
}

// workloadKey is what a workload takes from an installation.
type workloadKey struct {
	engine workload.Engine
	app    string
	deploy directives.Deploy
}

func (a *Advisor) keyOf(target directives.Target) workloadKey {
	key := workloadKey{engine: simulate.ScriptCache(target)}
	if len(a.request.Inputs.Traces) == 0 && !a.request.Demo {
		key.app = target.App
	}
	if a.request.DeployEvery > 0 {
		key.deploy = target.Deploy
	}
	return key
}

// NewAdvisor reads a trace at once, if the request names one, so that a fault in it is never passed over.
func NewAdvisor(ctx context.Context, request Request) (*Advisor, error) {
	a := &Advisor{request: request, sessions: map[workloadKey]*Session{}}
	if len(request.Inputs.Traces) == 0 {
		return a, nil
	}
	s, err := Open(ctx, request)
	if err == nil {
		a.sessions[a.keyOf(s.Target)] = s
	}
	return a, err
}

// Target gives the given target, with the versions of a trace that was recorded on legacy APC.
func (a *Advisor) Target() directives.Target {
	target := a.request.Inputs.Target
	for key, s := range a.sessions {
		if key.engine == workload.APC {
			target.PHP, target.APC = s.Target.PHP, s.Target.APC
		}
	}
	return target
}

// Forecast gives nil for an installation that web traffic does not reach, or that keeps nothing between requests.
func (a *Advisor) Forecast(ctx context.Context, installation *discover.Installation) (*rules.Forecast, error) {
	values := ValuesOf(installation.Config)
	if sapi := values.Target().SAPI; sapi == directives.CLI || sapi == directives.CGI {
		return nil, nil
	}
	shared, err := a.sessionFor(ctx, values.Target())
	if err != nil {
		return nil, err
	}
	own := *shared
	own.Config = installation.Config
	return own.ForRules(ctx, values)
}

func (a *Advisor) sessionFor(ctx context.Context, target directives.Target) (*Session, error) {
	key := a.keyOf(target)
	if s := a.sessions[key]; s != nil {
		return s, nil
	}
	request := a.request
	if len(a.sessions) > 0 && slices.Contains(slices.Concat(request.Inputs.Logs, request.Inputs.Traces), "-") {
		return nil, errors.New("these installations run different applications, and standard input can be read only once: give the traffic as a file")
	}
	request.Inputs.Target = target
	s, err := Open(ctx, request)
	if err == nil {
		a.sessions[key] = s
	}
	return s, err
}
