package live

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/rules"
)

// differsRule compares files with the server.
const differsRule = "live-differs"

// Findings runs every rule on the running settings and figures. files may be nil; otherwise they are compared with what
// is running, and a finding points to its line in them where it has one.
func (s *Status) Findings(given directives.Target, files *directives.Config) []rules.Finding {
	running, figures := s.Config(given), s.figures()
	findings, _ := rules.Check(rules.Input{Config: running, Live: figures})
	for i := range findings {
		detach(&findings[i])
	}
	if files != nil {
		findings = s.compare(findings, files, *figures)
	}
	slices.SortStableFunc(findings, rules.Finding.Compare)
	return findings
}

// detach takes a finding off the file that was made up from the server's settings, and names the setting instead.
func detach(f *rules.Finding) {
	if rule, _ := rules.Named(f.Rule); f.File != "" && rule.Needs != rules.NeedsServer {
		f.Message = f.Source + ": " + f.Message
	}
	f.File, f.Source, f.Line, f.Column, f.EndColumn, f.Fix = "", "", 0, 0, 0, nil
}

func (s *Status) compare(findings []rules.Finding, files *directives.Config, figures rules.Live) []rules.Finding {
	figures.Listen = strings.TrimPrefix(s.Address, "unix:")
	figures.Started, figures.InPool = map[string]string{}, map[string]string{}
	for _, setting := range s.Settings {
		figures.Started[setting.Name], figures.InPool[setting.Name] = s.started.Text(setting.Name), setting.Effective
	}
	inFiles, ignored := rules.Check(rules.Input{Config: files, Live: &figures})
	same := func(f rules.Finding) func(rules.Finding) bool {
		return func(other rules.Finding) bool { return other.Rule == f.Rule && other.Directive == f.Directive }
	}
	findings = slices.DeleteFunc(findings, func(f rules.Finding) bool { return slices.ContainsFunc(ignored, same(f)) })
	for _, f := range inFiles {
		if f.Rule == differsRule {
			findings = append(findings, f)
		} else if at := slices.IndexFunc(findings, same(f)); at >= 0 && findings[at].File == "" {
			findings[at] = f
		}
	}
	return findings
}

func (s *Status) figures() *rules.Live {
	figures := &rules.Live{OPcacheMissing: !s.opcacheLoaded}
	if o := s.OPcache; o != nil {
		figures.UptimeSeconds = o.UptimeSeconds
		figures.OPcache = &rules.LiveOPcache{
			Memory:      rules.Usage{Used: o.UsedBytes, Limit: o.MemoryBytes},
			Interned:    rules.Usage{Used: o.InternedUsedBytes, Limit: o.InternedBytes},
			Keys:        rules.Usage{Used: o.Keys, Limit: o.MaxKeys},
			OOMRestarts: o.OOMRestarts, HashRestarts: o.HashRestarts, Full: o.Full, RestartPending: o.RestartPending,
		}
	}
	if a := s.APCu; a != nil {
		figures.APCu = &rules.LiveAPCu{
			Memory: rules.Usage{Used: a.UsedBytes, Limit: a.MemoryBytes}, LargestFreeBlock: a.LargestFreeBlock, Expunges: a.CacheFull,
		}
	}
	if r := s.Realpath; r != nil {
		figures.Realpath = &rules.Usage{Used: r.UsedBytes, Limit: r.MemoryBytes}
	}
	return figures
}
