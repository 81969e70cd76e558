package status

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

// differsRule compares files with the server.
const differsRule = "live-differs"

// Options is what is known beside the reading. All of it is optional.
type Options struct {
	Given   directives.Target
	Files   *directives.Config        // compared with what is running
	Levels  map[string]rules.Severity // a project's own, by rule
	Verdict *verdict.Result           // gives the sizes to advise; if nil, the reading is judged alone
}

// Findings runs every rule on the running settings and figures, and puts the worst first. A finding points to its line
// where the files or the server show it.
func Findings(reading *live.Status, options Options) []rules.Finding {
	figures := figuresOf(reading)
	figures.Advised = advised(reading, options)
	findings, _ := rules.Check(rules.Input{Config: reading.Config(options.Given), Live: &figures})
	for i := range findings {
		detach(&findings[i])
	}
	if options.Files != nil {
		findings = compare(reading, figures, findings, options.Files)
	}
	for i, f := range findings {
		findings[i].Severity = cmp.Or(options.Levels[f.Rule], severityOnServer(f))
	}
	findings = slices.DeleteFunc(findings, func(f rules.Finding) bool { return f.Severity == rules.Off })
	findings = WithoutGuesses(findings)
	slices.SortStableFunc(findings, WorstFirst)
	return findings
}

// severityOnServer makes an OPcache that is off a warning. In a file it is only a note, since the file may be a
// developer's. Here the verdict says "off", and the exit status must not say "fine".
func severityOnServer(f rules.Finding) rules.Severity {
	if f.Rule == "cache-off" {
		return rules.Warning
	}
	return f.Severity
}

func advised(reading *live.Status, options Options) map[string]string {
	if options.Verdict != nil {
		return options.Verdict.Advised()
	}
	// A reading alone replays nothing, and has no options that could be wrong.
	result, _ := verdict.Judge(context.Background(), verdict.Input{Reading: reading, Config: options.Files, Target: options.Given})
	return result.Advised()
}

// sizeGuesses are the rules that doubt a size from the settings alone.
var sizeGuesses = []string{"opcache-little-room", "opcache-few-keys", "opcache-interned-small", "realpath-cache-small"}

// WithoutGuesses drops a doubt about a size where the figures already say more, and may advise another value.
func WithoutGuesses(findings []rules.Finding) []rules.Finding {
	measured := map[string]bool{}
	for _, f := range findings {
		measured[f.Directive] = measured[f.Directive] || urgency(f) > 0 && f.Rule != differsRule && f.Fails(rules.Warning)
	}
	return slices.DeleteFunc(findings, func(f rules.Finding) bool { return measured[f.Directive] && slices.Contains(sizeGuesses, f.Rule) })
}

// WorstFirst orders findings by severity. Within one, what a server is suffering now comes before what might happen.
func WorstFirst(a, b rules.Finding) int {
	return cmp.Or(cmp.Compare(b.Severity, a.Severity), cmp.Compare(urgency(b), urgency(a)), a.Compare(b))
}

func urgency(f rules.Finding) int {
	switch {
	case f.Rule == "live-full":
		return 2
	case strings.HasPrefix(f.Rule, "live-") || strings.HasPrefix(f.Rule, "forecast-"):
		return 1
	}
	return 0
}

// detach takes a finding off the text that was made up from the server's settings.
func detach(f *rules.Finding) {
	if live.IsMadeUp(f.File) {
		rule, _ := rules.Named(f.Rule)
		if rule.Needs != rules.NeedsServer && f.Directive != "" && strings.Contains(f.Source, f.Directive) {
			f.Message = f.Source + ": " + f.Message // with no place to point to, "this line" needs the line
		}
		f.File, f.Line = "", 0
	}
	f.Source, f.Column, f.EndColumn, f.Fix = "", 0, 0, nil
}

// compare moves findings to their lines in the files, and adds where the files differ from what is running.
func compare(reading *live.Status, figures rules.Live, findings []rules.Finding, files *directives.Config) []rules.Finding {
	figures.Listen = strings.TrimPrefix(reading.Address, "unix:")
	figures.Started, figures.InPool = runningValues(reading)
	inFiles, ignored := rules.Check(rules.Input{Config: files, Live: &figures})
	same := func(f rules.Finding) func(rules.Finding) bool {
		return func(other rules.Finding) bool { return other.Rule == f.Rule && other.Directive == f.Directive }
	}
	findings = slices.DeleteFunc(findings, func(f rules.Finding) bool { return slices.ContainsFunc(ignored, same(f)) })
	for _, f := range inFiles {
		at := slices.IndexFunc(findings, same(f))
		switch {
		case f.Rule == differsRule:
			findings = append(findings, f)
		case at >= 0 && findings[at].Source == "" && f.File != "":
			findings[at] = f
		}
	}
	return findings
}

func figuresOf(s *live.Status) rules.Live {
	figures := rules.Live{OPcacheMissing: !s.OPcacheLoaded(), Extensions: s.Extensions, ExtensionSettings: s.JITRivals}
	if o := s.OPcache; o != nil {
		figures.UptimeSeconds = o.UptimeSeconds
		figures.OPcache = &rules.LiveOPcache{
			Memory:      rules.Usage{Used: o.UsedBytes, Limit: o.MemoryBytes},
			Interned:    rules.Usage{Used: o.InternedUsedBytes, Limit: o.InternedBytes},
			Keys:        rules.Usage{Used: o.Keys, Limit: o.MaxKeys},
			OOMRestarts: o.OOMRestarts, HashRestarts: o.HashRestarts, Full: o.IsFull(), RestartPending: o.RestartPending,
		}
		if s.JIT != nil {
			figures.JIT = &rules.LiveJIT{Enabled: s.JIT.Enabled, On: s.JIT.On, Buffer: rules.Usage{Used: o.JITUsedBytes, Limit: o.JITBytes}}
		}
	}
	if a := s.APCu; a != nil {
		figures.APCu = &rules.LiveAPCu{
			Memory: rules.Usage{Used: a.UsedBytes, Limit: a.MemoryBytes}, LargestFreeBlock: a.LargestFreeBlock, Expunges: a.CacheFull,
			Slots: a.Slots, Entries: a.Entries,
		}
	}
	if r := s.Realpath; r != nil {
		figures.Realpath = &rules.Usage{Used: r.UsedBytes, Limit: r.MemoryBytes}
	}
	return figures
}

// runningValues gives the ini strings in force after start-up, and in the pool that answered.
func runningValues(reading *live.Status) (started, inPool map[string]string) {
	started, inPool = map[string]string{}, map[string]string{}
	for _, setting := range reading.Settings {
		started[setting.Name], inPool[setting.Name] = reading.Started().Text(setting.Name), setting.Effective
	}
	return started, inPool
}
