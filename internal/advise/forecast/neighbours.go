package forecast

import (
	"context"
	"errors"
	"os"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/simulate/workload"
)

// Realpath reads the inputs for the realpath cache. A document root is enough.
func (r Request) Realpath(ctx context.Context) (in neighbours.RealpathInput, err error) {
	hasTraffic := len(r.Inputs.Logs) > 0 || len(r.Inputs.Traces) > 0 || r.Demo
	s, err := r.openWithIniAlone(ctx, hasTraffic || len(r.Inputs.Docroots) == 0)
	if err != nil {
		return in, err
	}
	s.Request = r.withDemoSweeps(Sweep{"realpath_cache_size", []string{"16K", "4096K"}}, Sweep{"realpath_cache_ttl", []string{"120", "3600"}})
	return s.RealpathInput(ctx)
}

// Stampede reads the inputs for a query cache.
func (r Request) Stampede(ctx context.Context) (in neighbours.StampedeInput, err error) {
	s, err := r.openWithIniAlone(ctx, false)
	if err != nil {
		return in, err
	}
	s.traffic, err = r.loadWithURLs(ctx)
	if err != nil {
		return in, err
	}
	s.Request = r.withDemoSweeps(Sweep{"mysqlnd_qc.slam_defense", []string{"0", "1"}})
	return s.StampedeInput()
}

// WriteBuffer reads the inputs for the YOURLS plugin. The path of its config.php may be empty.
func (r Request) WriteBuffer(ctx context.Context, configPath string) (in neighbours.WriteBufferInput, err error) {
	s, w, err := r.loadClicks(ctx)
	if err != nil {
		return in, err
	}
	s.traffic, s.Request = w, r.withDemoSweeps(Sweep{string(yourls.WriteTimeout), []string{"5", "15", "120"}})
	return s.WriteBufferInput(configPath)
}

// loadClicks gives a workload with the visits of the log, and with the events that can wipe the user cache.
func (r Request) loadClicks(ctx context.Context) (s *Session, w *workload.Workload, err error) {
	logOnly, traceOnly := r, r
	logOnly.Inputs.Traces, traceOnly.Inputs.Logs, traceOnly.Inputs.LogFormat = nil, nil, ""
	if !r.Demo && (len(r.Inputs.Logs) == 0 || !isUserCacheTrace(ctx, traceOnly.Inputs)) {
		r.Inputs.KeepVisits = true
		s, err = r.openWithIniAlone(ctx, true)
		if err != nil {
			return nil, nil, err
		}
		return s, s.Workload(), nil
	}
	// The demo has only clicks, and a trace of the user cache has no routes for the log to take.
	if r.Demo {
		logOnly = r
	}
	w, err = logOnly.loadWithURLs(ctx)
	if err != nil {
		return nil, nil, err
	}
	s, err = traceOnly.openWithIniAlone(ctx, !r.Demo)
	if err != nil || r.Demo {
		return s, w, err
	}
	both := *s.Workload()
	both.Log = w.Log
	return s, &both, nil
}

// isUserCacheTrace leaves errors, and a trace that can be read only once, to the reading that follows.
func isUserCacheTrace(ctx context.Context, inputs load.Inputs) bool {
	if len(inputs.Traces) != 1 {
		return false
	}
	if info, err := os.Stat(inputs.Traces[0]); err != nil || !info.Mode().IsRegular() {
		return false
	}
	w, err := load.Workload(ctx, inputs)
	return err == nil && len(w.Routes) == 0
}

// openWithIniAlone is a session with the settings of Ini alone. Without traffic it has no Simulator.
func (r Request) openWithIniAlone(ctx context.Context, traffic bool) (*Session, error) {
	r.Set, r.Sweeps = nil, nil
	if traffic {
		return Open(ctx, r)
	}
	s := &Session{Request: r}
	if err := s.configure(r.Inputs.Target); err != nil {
		return nil, err
	}
	s.Current.Values = directives.Defaults(s.Target)
	if s.Config != nil {
		s.Current.Values = ValuesOf(s.Config)
	}
	return s, nil
}

// loadWithURLs loads a workload with the URLs of its log.
func (r Request) loadWithURLs(ctx context.Context) (*workload.Workload, error) {
	switch given := r.Inputs.Given(); {
	case r.Demo && given:
		return nil, errors.New("--demo has traffic of its own: leave out --demo, or the other inputs")
	case r.Demo:
		return neighbours.DemoLinks(), nil
	case !given:
		return nil, errors.New("there is no workload: give --log or --trace, or try --demo")
	}
	r.Inputs.KeepVisits = true
	return load.Workload(ctx, r.Inputs)
}

// withDemoSweeps gives a demo something to compare, unless the user has chosen settings.
func (r Request) withDemoSweeps(sweeps ...Sweep) Request {
	if r.Demo && len(r.namedSettings())+len(r.Ini) == 0 {
		r.Sweeps = sweeps
	}
	return r
}
