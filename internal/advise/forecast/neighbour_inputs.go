package forecast

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/simulate/workload"
)

// RealpathInput builds the input of the realpath model from the session's traffic, files and document roots.
func (s *Session) RealpathInput(ctx context.Context) (in neighbours.RealpathInput, err error) {
	in = neighbours.RealpathInput{Workload: s.traffic, Workers: neighbours.DefaultWorkers, Notes: s.notesOnUnusableLines(s.Config, "realpath_cache_")}
	if len(s.Inputs.Docroots) > 0 {
		in.Tree, err = neighbours.ReadTree(ctx, s.Inputs.Docroots...)
		if err != nil {
			return in, err
		}
	}
	if s.Config != nil {
		basedir := verdict.ViewOf(s.Config).Winner("open_basedir")
		in.OpenBasedir = basedir != nil && (basedir.Raw != "" || basedir.Unknown)
	}
	in.Current, in.Candidates, err = applySetAndSweeps(s.Request, s.Current.Values)
	return in, err
}

// StampedeInput builds the input of the query-cache model. Its settings are read as PHP 5.6 reads them, since that is
// the last version on which mysqlnd_qc runs.
func (s *Session) StampedeInput() (in neighbours.StampedeInput, err error) {
	const prefix = "mysqlnd_qc."
	values := directives.Defaults(directives.Target{PHP: directives.MustParseVersion("5.6")})
	for _, directive := range directives.For(values.Target()) {
		if s.Config == nil || !strings.HasPrefix(directive.Name, prefix) {
			continue
		}
		if a := verdict.ViewOf(s.Config).Winner(directive.Name); a != nil && !a.Unknown {
			values, _ = values.With(a.Name, a.Raw) // the name is the target's own
		}
	}
	in = neighbours.StampedeInput{Workload: s.trafficWithURLs(), Refresh: neighbours.DefaultRefresh, Workers: neighbours.DefaultWorkers, Notes: s.notesOnUnusableLines(s.Config, prefix)}
	in.Current, in.Candidates, err = applySetAndSweeps(s.Request, values)
	return in, err
}

// WriteBufferInput builds the input of the YOURLS model. The path of its config.php may be empty.
func (s *Session) WriteBufferInput(configPath string) (in neighbours.WriteBufferInput, err error) {
	start := neighbours.BufferSettings{Cache: s.Current.Values}
	if configPath != "" {
		constants, err := discover.ReadConstants(configPath)
		if err != nil {
			return in, fmt.Errorf("--config: %w", err)
		}
		if len(constants) == 0 {
			return in, fmt.Errorf("--config: %s defines no PHP constant: give YOURLS's user/config.php", configPath)
		}
		start.Plugin = yourls.Read(constants)
	}
	in = neighbours.WriteBufferInput{Workload: s.trafficWithURLs(), Notes: s.notesOnUnusableLines(s.Config, "apc.")}
	in.Current, in.Candidates, err = applySetAndSweeps(s.Request, start)
	return in, err
}

// trafficWithURLs gives traffic with URLs. The demo's recording has none, so generated links stand in for it.
func (s *Session) trafficWithURLs() *workload.Workload {
	if s.Demo && len(s.traffic.Log.Visits) == 0 {
		return neighbours.DemoLinks()
	}
	return s.traffic
}

// notesOnUnusableLines names the lines with a prefix whose value a forecast cannot use, unless the request gives another.
func (r Request) notesOnUnusableLines(config *directives.Config, prefix string) (notes []string) {
	if config == nil {
		return nil
	}
	for _, a := range config.Assignments {
		unusable := a.Fate == directives.Lost || a.Fate == directives.Won && a.Unknown
		if unusable && strings.HasPrefix(a.Name, prefix) && !slices.Contains(r.namedSettings(), a.Name) {
			notes = append(notes, fmt.Sprintf("%s:%d: %s is not used, because it has a variable or follows a syntax error. See apctune lint, or give --var or --set.",
				a.Source.Path, a.NamePlace().Line(), a.Name))
		}
	}
	return notes
}

// applySetAndSweeps lays the request's Set over some settings, and each combination of its Sweeps over that.
func applySetAndSweeps[T settable[T]](r Request, start T) (current T, candidates []T, err error) {
	current, err = apply(start, "--set", r.Set)
	if err != nil {
		return current, nil, err
	}
	combinations, err := combine(r.Sweeps)
	if err != nil {
		return current, nil, err
	}
	for _, settings := range combinations {
		candidate, err := apply(current, "--try", settings)
		if err != nil {
			return current, nil, err
		}
		candidates = append(candidates, candidate)
	}
	return current, candidates, nil
}
