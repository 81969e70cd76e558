package workbench

import (
	"slices"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
)

// judge runs the rules. The forecast may be nil.
func (d *Draft) judge(forecast *rules.Forecast) ([]rules.Finding, error) {
	o := d.origin
	result, err := lint.One(d.Installation, d.defines, lint.Options{
		Target: o.target(), Project: o.Project,
		Forecast: func(*discover.Installation) (*rules.Forecast, error) { return forecast, nil },
	})
	if err != nil {
		return nil, err
	}
	findings := result.Findings
	if !o.HasFiles() {
		findings = d.withoutFileFindings(findings)
	}
	return worstFirst(findings), nil
}

// withoutFileFindings keeps what is found about the traffic and the staged values. The rest is about a file that is not there.
func (d *Draft) withoutFileFindings(findings []rules.Finding) (kept []rules.Finding) {
	for _, f := range findings {
		if d.view().Winner(f.Directive) == nil {
			if needOf(f) != rules.NeedsForecast {
				continue
			}
			f.File, f.Source = "", ""
		}
		kept = append(kept, f)
	}
	return kept
}

func needOf(f rules.Finding) rules.Need {
	if rule, err := rules.Named(f.Rule); err == nil {
		return rule.Needs
	}
	return ""
}

func worstFirst(findings []rules.Finding) []rules.Finding {
	slices.SortStableFunc(findings, status.WorstFirst)
	return findings
}

// WithLive adds the findings of a running server to those of the draft. What the server shows beats a forecast of the
// same setting. Without files the server's own findings are the ones that name the true lines.
func (d *Draft) WithLive(findings, ofServer []rules.Finding) []rules.Finding {
	all := slices.DeleteFunc(slices.Clone(findings), func(f rules.Finding) bool {
		observed := slices.ContainsFunc(ofServer, func(other rules.Finding) bool {
			return needOf(other) == rules.NeedsServer && other.Directive == f.Directive
		})
		return observed && needOf(f) == rules.NeedsForecast && !d.Staged()
	})
	for _, f := range ofServer {
		at := slices.IndexFunc(all, func(other rules.Finding) bool { return other.Rule == f.Rule && other.Directive == f.Directive })
		switch {
		case at >= 0 && !d.origin.HasFiles() && !d.Staged():
			all[at] = f
		case at < 0 && (f.Source == "" || needOf(f) == rules.NeedsServer || !d.origin.HasFiles()):
			all = append(all, f)
		}
	}
	return worstFirst(status.WithoutGuesses(all))
}
