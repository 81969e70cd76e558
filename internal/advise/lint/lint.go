// Package lint takes paths to findings: it runs the rules on each installation, and applies a project's levels and baseline.
package lint

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/project"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// Options steer a run.
type Options struct {
	// Target is what the flags and the project's file say about it.
	Target directives.Target
	// Project gives the rules' levels, the baseline and the paths to leave out.
	Project project.Project
	// Overlay gives content to use in place of what a path holds, as for edits that are not saved yet.
	Overlay map[string]string
	// Forecast, if set, is asked about each installation. It may give nil for one that the traffic does not reach.
	Forecast func(*discover.Installation) (*rules.Forecast, error)
}

// Run lints the files and folders. No path means the working directory.
func Run(paths []string, options Options) (*Result, error) {
	found, err := discover.Find(paths, discover.Options{
		Given: options.Target, Exclude: options.Project.Excludes, Overlay: options.Overlay,
		SetAside: func(content string) bool { return live.LooksLikeReading([]byte(content)) },
	})
	if err != nil {
		return nil, err
	}
	if len(found.Installations)+len(found.Isolated)+len(found.Defines)+len(found.Unread)+len(found.Notes)+len(found.SetAside) == 0 && !found.Followed {
		return nil, cmp.Or(append(found.Skipped, discover.NothingIn(paths))...)
	}
	result, err := judge(found, options)
	if err != nil {
		return nil, err
	}
	if options.Forecast != nil && !slices.ContainsFunc(result.Installations, func(i Installation) bool { return i.Replayed }) {
		return nil, errors.New("no installation here keeps a cache between requests, so the traffic cannot be replayed: name a web server's configuration, or give --sapi")
	}
	return result, nil
}

// One is Run for a single installation that a search has already found, with the config.php files found beside it.
func One(installation *discover.Installation, defines []discover.File, options Options) (*Result, error) {
	return judge(&discover.Result{Installations: []*discover.Installation{installation}, Defines: defines}, options)
}

// run collects the findings of all installations.
type run struct {
	*Result
	options Options
	real    realPaths
	ignored []rules.Finding
}

func judge(found *discover.Result, options Options) (*Result, error) {
	r := &run{Result: &Result{Installations: []Installation{}, Skipped: []string{}}, options: options, real: realPaths{}}
	if err := r.checkInstallations(found); err != nil {
		return nil, err
	}
	for _, isolated := range found.Isolated {
		r.check(rules.Input{Config: isolated.Config})
		r.Isolated += r.countSettings(isolated.Config, r.real)
	}
	for _, file := range found.SetAside {
		if err := r.checkReading(file); err != nil {
			return nil, err
		}
	}
	doubtWhatHangsOnUnread(r.Findings, found.Unread)
	for _, note := range found.Notes {
		r.Findings = append(r.Findings, NoteAt(note, UnreadableRule))
	}
	for _, err := range found.Skipped {
		r.Skipped = append(r.Skipped, err.Error())
	}
	r.Findings, r.Ignored = words.List(r.distinct(atLevels(r.Findings, options.Project.Levels))), len(r.distinct(r.ignored))
	dropUnsafeFixes(r.Findings)
	r.Unread = words.List(found.Unread)
	for _, f := range r.Findings {
		r.Files = append(r.Files, f.File)
	}
	r.Files, r.SettingFiles = sortedOnce(append(r.Files, r.SettingFiles...)), sortedOnce(r.SettingFiles)
	if options.Project.Baseline != "" {
		return r.Result, r.applyBaseline(options.Project.Baseline)
	}
	return r.Result, nil
}

func sortedOnce(paths []string) []string {
	slices.Sort(paths)
	return words.List(slices.DeleteFunc(slices.Compact(paths), func(path string) bool { return path == "" }))
}

func (r *run) check(in rules.Input) {
	findings, ignored := rules.Check(in)
	r.Findings, r.ignored = append(r.Findings, findings...), append(r.ignored, ignored...)
}

func (r *run) checkInstallations(found *discover.Result) error {
	var phpConfigs []rules.File
	for _, file := range found.Defines {
		phpConfigs, r.SettingFiles = append(phpConfigs, rules.File{Path: file.Path, Text: file.Content}), append(r.SettingFiles, file.Path)
		r.Settings += discover.CountConstants(file)
	}
	if len(found.Installations) == 0 && len(phpConfigs) > 0 {
		r.check(rules.Input{Config: directives.Resolve(directives.Input{Target: r.options.Target, Fragment: true}), PHPConfigs: phpConfigs})
	}
	for _, installation := range found.Installations {
		in := rules.Input{Config: installation.Config, PHPConfigs: phpConfigs, Disk: diskOf(installation.Config)}
		in.Blacklists = blacklistsOf(in)
		if r.options.Forecast != nil {
			forecast, err := r.options.Forecast(installation)
			if err != nil {
				return err
			}
			in.Forecast = forecast
		}
		r.check(in)
		r.describe(installation, in)
		r.countSettings(installation.Config, r.real)
	}
	return nil
}

// checkReading judges what phpinfo(), php -i or opcache_get_status() printed. A finding stands on the first line that
// names its directive.
func (r *run) checkReading(file discover.File) error {
	reading, err := live.ReadPasted(file.Path, []byte(file.Content), r.options.Target.PHP)
	if err != nil {
		return err
	}
	for _, f := range status.Findings(reading, status.Options{Given: r.options.Target}) {
		before := file.Content[:max(strings.Index(file.Content, f.Directive), 0)]
		f.File, f.Line, f.Column, f.EndColumn = file.Path, strings.Count(before, "\n")+1, 1, 1
		f.Source, f.Fix = "", nil
		r.Findings = append(r.Findings, f)
	}
	r.Settings, r.SettingFiles = r.Settings+len(reading.Settings), append(r.SettingFiles, file.Path)
	return nil
}

func atLevels(findings []rules.Finding, levels map[string]rules.Severity) []rules.Finding {
	for i, f := range findings {
		findings[i].Severity = cmp.Or(levels[f.Rule], f.Severity)
	}
	return slices.DeleteFunc(findings, func(f rules.Finding) bool { return f.Severity == rules.Off })
}

// distinct keeps the worst of the findings that several installations have for one line, also through symlinks.
func (r *run) distinct(findings []rules.Finding) (kept []rules.Finding) {
	type fault struct {
		rule, directive, file string
		line, column          int
	}
	index := map[fault]int{}
	for _, f := range findings {
		key := fault{f.Rule, f.Directive, r.real.of(f.File), f.Line, f.Column}
		if i, seen := index[key]; !seen {
			index[key], kept = len(kept), append(kept, f)
		} else if f.Severity > kept[i].Severity {
			kept[i] = f
		}
	}
	slices.SortStableFunc(kept, rules.Finding.Compare)
	return kept
}

// realPaths remembers where links lead.
type realPaths map[string]string

func (known realPaths) of(path string) string {
	if known[path] == "" {
		known[path] = realPath(path)
	}
	return known[path]
}

func realPath(path string) string {
	absolute, _ := filepath.Abs(path)
	if real, err := filepath.EvalSymlinks(absolute); err == nil {
		return real
	}
	return absolute
}
