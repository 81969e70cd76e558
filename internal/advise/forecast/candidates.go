package forecast

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/blacklist"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// mostCandidates bounds a sweep.
const mostCandidates = 1000

// Setting is a name and the string that PHP would store for it.
type Setting struct{ Name, Value string }

// Sweep is the values to try for one name.
type Sweep struct {
	Name   string
	Values []string
}

// combine gives the cross product of the sweeps, the last changing fastest. With no sweep it is one empty list.
func combine(sweeps []Sweep) ([][]Setting, error) {
	combinations := [][]Setting{nil}
	for _, sweep := range sweeps {
		if len(combinations)*len(sweep.Values) > mostCandidates {
			return nil, fmt.Errorf("--try gives more than %d candidates: try fewer values at a time", mostCandidates)
		}
		var wider [][]Setting
		for _, settings := range combinations {
			for _, value := range sweep.Values {
				wider = append(wider, append(slices.Clip(settings), Setting{sweep.Name, value}))
			}
		}
		combinations = wider
	}
	return combinations, nil
}

// Named is a candidate and the file that it came from, if any.
type Named struct {
	simulate.Candidate
	Name string
}

// Candidates lists the sweeps over the current settings, then the files. Each file is laid over Ini, under Set.
func (s *Session) Candidates(files []string) ([]Named, error) {
	sweeps := s.Sweeps
	if s.Demo && len(s.namedSettings())+len(s.Ini)+len(files) == 0 {
		sweeps = []Sweep{{"opcache.memory_consumption", []string{"64", "96", "128", "192", "256"}}}
		if s.Engine() == workload.APC {
			sweeps = []Sweep{{"apc.shm_size", []string{"16M", "20M", "24M", "32M"}}}
		}
	}
	combinations, err := combine(sweeps)
	if err != nil {
		return nil, err
	}
	if len(files) > 0 && len(sweeps)+len(s.Ini) == 0 {
		combinations = nil // the defaults alone are nobody's candidate
	}
	if len(combinations)+len(files) > mostCandidates {
		return nil, fmt.Errorf("there are more than %d candidates: give fewer at a time", mostCandidates)
	}
	var candidates []Named
	for _, settings := range combinations {
		values, err := apply(s.Current.Values, "--try", settings)
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, Named{Candidate: s.Candidate(values)})
	}
	for _, file := range files {
		settings, err := s.settingsIn(file)
		if err != nil {
			return nil, fmt.Errorf("--candidate: %w", err)
		}
		values, err := apply(s.Current.Values, "--candidate", append(settings, s.Set...))
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, Named{s.Candidate(values), file})
	}
	return candidates, nil
}

// Candidate completes values with the blacklist that they name.
func (s *Session) Candidate(values directives.Values) simulate.Candidate {
	pattern := values.Text(blacklist.Directive)
	lists := blacklist.At(pattern)
	if len(lists) == 0 && s.Config != nil && pattern == s.Config.Values().Text(blacklist.Directive) {
		lists = blacklist.Beside(s.Config.Global.Winner(blacklist.Directive))
	}
	return simulate.Candidate{Values: values, Blacklist: blacklist.Entries(lists)}
}

// settable is an immutable set of settings: PHP's directives, or a plugin's constants.
type settable[T any] interface {
	With(name, value string) (T, error)
}

func apply[T settable[T]](values T, flag string, settings []Setting) (T, error) {
	for _, setting := range settings {
		var err error
		values, err = values.With(setting.Name, setting.Value)
		if err != nil {
			return values, fmt.Errorf("%s: %w", flag, err)
		}
	}
	return values, nil
}

func (r Request) namedSettings() (names []string) {
	for _, setting := range r.Set {
		names = append(names, setting.Name)
	}
	for _, sweep := range r.Sweeps {
		names = append(names, sweep.Name)
	}
	return names
}

func isAPCName(name string) bool { return strings.HasPrefix(name, "apc.") }
