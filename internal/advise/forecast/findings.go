package forecast

import (
	"context"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// ForRules forecasts some values, as plain data for the rules. It gives nil if PHP would not run with them, which
// other rules report.
func (s *Session) ForRules(ctx context.Context, values directives.Values) (*rules.Forecast, error) {
	forecast := &rules.Forecast{Rough: s.Workload().Sizes == workload.Assumed}
	for _, engine := range s.Simulator.Engines(values.Target()) {
		r, err := s.Simulator.Try(ctx, s.Candidate(values), engine)
		if err != nil || r.Refusal != "" {
			return nil, err
		}
		cache := rules.CacheForecast{Size: tune.SizeSetting(engine), FullEvents: r.FullEvents, FailedStores: r.AllFailedStores(), HitRatio: r.HitRatio}
		if r.OPcacheCounters != nil {
			cache.StuckFull, cache.OutOfKeys, cache.StringsFull = r.FullAtEnd && !r.RestartPending, r.OutOfKeys, r.InternedOverflowed
		}
		if cache.FullEvents+cache.FailedStores > 0 {
			if cache.Cure, err = s.cure(ctx, values, engine, r); err != nil {
				return nil, err
			}
		}
		forecast.Caches = append(forecast.Caches, cache)
	}
	return forecast, nil
}

// cure gives the line or two that make a cache healthy, or "" if the search finds none.
func (s *Session) cure(ctx context.Context, values directives.Values, engine workload.Engine, r simulate.Result) (string, error) {
	only := []string{tune.SizeSetting(engine)}
	if r.OPcacheCounters != nil && r.OutOfKeys {
		only = append(only, "opcache.max_accelerated_files")
	}
	tuning, err := s.Tune(ctx, values, tune.Options{Headroom: tune.DefaultHeadroom, Only: only, SkipCurves: true})
	if err != nil || len(tuning.Needs) == 0 {
		return "", err
	}
	if r.OPcacheCounters != nil && r.OutOfKeys && tuning.Recommended.MemoryBytes < r.MemoryBytes {
		tuning.Lines = slices.DeleteFunc(tuning.Lines, func(line string) bool { return strings.HasPrefix(line, only[0]) })
	}
	return strings.Join(tuning.Lines, " and "), nil
}

// Advisor gives the linter a forecast for each installation, reading the traffic once for each kind of engine.
type Advisor struct {
	request  Request
	sessions map[bool]*Session // by whether the engine is legacy APC
}

// NewAdvisor reads a trace at once, if the request names one, so that a fault in it is never passed over.
func NewAdvisor(ctx context.Context, request Request) (*Advisor, error) {
	a := &Advisor{request: request, sessions: map[bool]*Session{}}
	if len(request.Inputs.Traces) == 0 {
		return a, nil
	}
	s, err := Open(ctx, request)
	if err == nil {
		a.sessions[!s.Target.APC.IsZero()] = s
	}
	return a, err
}

// Target gives the given target, with the versions of a trace that was recorded on legacy APC.
func (a *Advisor) Target() directives.Target {
	target := a.request.Inputs.Target
	if s := a.sessions[true]; s != nil {
		target.PHP, target.APC = s.Target.PHP, s.Target.APC
	}
	return target
}

// Forecast gives nil for an installation that web traffic does not reach, or that keeps nothing between requests.
func (a *Advisor) Forecast(ctx context.Context, installation *discover.Installation) (*rules.Forecast, error) {
	values := ValuesOf(installation.Config)
	target := values.Target()
	if target.SAPI == directives.CLI || target.SAPI == directives.CGI {
		return nil, nil
	}
	legacy := !target.APC.IsZero()
	if a.sessions[legacy] == nil {
		request := a.request
		request.Inputs.Target = target
		s, err := Open(ctx, request)
		if err != nil {
			return nil, err
		}
		a.sessions[legacy] = s
	}
	return a.sessions[legacy].ForRules(ctx, values)
}

// doubted reports whether the linter warns about a php.ini with just these settings.
func doubted(values directives.Values, names ...string) bool {
	var text strings.Builder
	for _, name := range names {
		if values.Has(name) {
			text.WriteString(iniLine(name, values.Text(name)) + "\n")
		}
	}
	found, err := discover.InMemory(map[string]string{"php.ini": text.String()}, discover.Options{Given: values.Target()})
	if err != nil || len(found.Installations) == 0 {
		return false
	}
	findings, _ := rules.Check(rules.Input{Config: found.Installations[0].Config})
	return slices.ContainsFunc(findings, func(f rules.Finding) bool {
		return f.Severity >= rules.Warning && (slices.Contains(names, f.Directive) || f.Directive == "apc.ttl")
	})
}

func iniLine(name, value string) string { return name + "=" + ini.Quote(value) }
