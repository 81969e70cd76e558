package forecast

import (
	"context"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/advise/verdict"
)

// Tuning is the result of the tune command.
type Tuning struct {
	verdict.Result
	Basis
	Current     Outcome  `json:"current"`
	Recommended Outcome  `json:"recommended"`
	Lines       []string `json:"lines"` // the changes as php.ini lines
}

// Tune judges some settings, which are usually the session's Current, and advises on them.
func (s *Session) Tune(ctx context.Context, from directives.Values, options verdict.Options) (Tuning, error) {
	result, err := verdict.Judge(ctx, verdict.Input{
		Reading: s.Reading, Simulator: s.Simulator, Config: s.Config, Sites: s.Sites,
		Current: new(s.Candidate(from)), Options: options,
	})
	if err != nil {
		return Tuning{}, err
	}
	t := Tuning{Result: result, Basis: s.Basis(), Current: s.outcome(result.Current), Recommended: s.outcome(result.Recommended), Lines: []string{}}
	t.Current.Name, t.Recommended.Name = "current", "recommended"
	for _, change := range t.Changes {
		t.Current.Settings[change.Name], t.Recommended.Settings[change.Name] = change.From, change.To
		t.Lines = append(t.Lines, change.Name+"="+ini.Quote(change.To))
	}
	return t, nil
}
