package workbench

import (
	"cmp"
	"slices"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
)

// judge runs the rules. The forecast may be nil.
func (d *Draft) judge(forecast *rules.Forecast) ([]rules.Finding, error) {
	o := d.origin
	result, err := lint.One(d.Installation, d.defines, o.Ini, lint.Options{
		Target: o.target(), Project: o.Project,
		Forecast: func(*discover.Installation) (*rules.Forecast, error) { return forecast, nil },
	})
	if err != nil {
		return nil, err
	}
	findings := result.Findings
	if !o.HasFiles() {
		findings = d.offBlankFile(findings)
	}
	return worstFirst(findings), nil
}

// offBlankFile keeps what is found about the traffic and the staged values. The rest is about a file that is not there.
func (d *Draft) offBlankFile(findings []rules.Finding) (kept []rules.Finding) {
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
	slices.SortStableFunc(findings, func(a, b rules.Finding) int { return cmp.Compare(b.Severity, a.Severity) })
	return findings
}

// WithLive adds to a draft's findings those that only the running server shows.
func WithLive(findings, ofServer []rules.Finding) []rules.Finding {
	all := slices.Clone(findings)
	for _, f := range ofServer {
		known := slices.ContainsFunc(findings, func(other rules.Finding) bool { return other.Rule == f.Rule && other.Directive == f.Directive })
		if !known && (f.File == "" || needOf(f) == rules.NeedsServer) {
			all = append(all, f)
		}
	}
	return worstFirst(all)
}
