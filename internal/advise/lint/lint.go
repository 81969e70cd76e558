// Package lint takes paths to findings: it runs the rules on each installation, and applies a project's levels and baseline.
package lint

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/project"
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

// Result is what a run found.
type Result struct {
	Findings      []rules.Finding `json:"findings"`
	Installations []Installation  `json:"installations"`
	Files         []string        `json:"files"`
	Skipped       []string        `json:"skipped"`   // why files or folders inside the paths were not read
	Ignored       int             `json:"ignored"`   // findings that comments hide
	Baselined     int             `json:"baselined"` // findings that the baseline hides
}

// Installation says what a set of files was judged as.
type Installation struct {
	Name        string                  `json:"name"`
	Target      directives.Target       `json:"target"`
	Assumptions []directives.Assumption `json:"assumptions"`
	Fragment    bool                    `json:"fragment"`
	Replayed    bool                    `json:"replayed"` // whether it was judged under the given traffic
	Files       []string                `json:"files"`
	Assumed     []string                `json:"-"` // the assumptions that were not given, in words
}

// Run lints the files and folders. No path means the working directory.
func Run(paths []string, options Options) (*Result, error) {
	found, err := discover.Find(paths, discover.Options{Given: options.Target, Exclude: options.Project.Excludes, Overlay: options.Overlay})
	if err != nil {
		return nil, err
	}
	if len(found.Installations) == 0 && len(found.Defines) == 0 {
		if len(found.Skipped) > 0 {
			return nil, found.Skipped[0]
		}
		return nil, discover.NothingIn(paths)
	}
	result := &Result{Installations: []Installation{}, Skipped: []string{}}
	for _, err := range found.Skipped {
		result.Skipped = append(result.Skipped, err.Error())
	}
	for _, installation := range found.Installations {
		installation.Fragment = installation.Fragment && !hasWholeScanDir(installation, paths)
	}
	if err := result.check(found, options); err != nil {
		return nil, err
	}
	if options.Forecast != nil && !slices.ContainsFunc(result.Installations, func(i Installation) bool { return i.Replayed }) {
		return nil, errors.New("no installation here keeps a cache between requests, so the traffic cannot be replayed: name a web server's configuration, or give --sapi")
	}
	if options.Project.Baseline != "" {
		err = result.applyBaseline(options.Project.Baseline)
	}
	return result, err
}

// hasWholeScanDir reports whether a search came across the installation's conf.d. PHP needs no php.ini, and container
// images have none, so such a folder is a whole configuration. A drop-in that was named, or lies alone, is not.
func hasWholeScanDir(installation *discover.Installation, paths []string) bool {
	return !slices.ContainsFunc(installation.Faults, func(f *directives.Fault) bool { return f.Placeholder }) &&
		slices.ContainsFunc(installation.Sources, func(source *directives.Source) bool {
			return source.Layer == directives.LayerScanDir && strings.HasSuffix(filepath.Dir(source.Path), ".d") &&
				!slices.ContainsFunc(paths, func(path string) bool { return filepath.Clean(path) == source.Path })
		})
}

func (r *Result) check(found *discover.Result, options Options) (err error) {
	var phpConfigs []rules.File
	for _, file := range found.Defines {
		phpConfigs, r.Files = append(phpConfigs, rules.File{Path: file.Path, Text: file.Content}), append(r.Files, file.Path)
	}
	var findings, ignored []rules.Finding
	if len(found.Installations) == 0 {
		findings, ignored = rules.Check(rules.Input{Config: directives.Resolve(directives.Input{Target: options.Target, Fragment: true}), PHPConfigs: phpConfigs})
	}
	for _, installation := range found.Installations {
		in := rules.Input{Config: installation.Config, PHPConfigs: phpConfigs, Disk: diskOf(installation.Config)}
		in.Blacklists = blacklistsOf(in)
		if options.Forecast != nil {
			if in.Forecast, err = options.Forecast(installation); err != nil {
				return err
			}
		}
		more, hidden := rules.Check(in)
		findings, ignored = append(findings, more...), append(ignored, hidden...)
		r.describe(installation, in)
	}
	slices.Sort(r.Files)
	r.Files = slices.Compact(r.Files)
	r.Findings, r.Ignored = words.List(distinct(atLevels(findings, options.Project.Levels))), len(distinct(ignored))
	return nil
}

func (r *Result) describe(installation *discover.Installation, in rules.Input) {
	var files []string
	for _, source := range installation.Files() {
		files = append(files, source.Path)
	}
	for _, file := range in.Blacklists {
		files = append(files, file.Path)
	}
	files = slices.Compact(files)
	r.Files = append(r.Files, files...)
	r.Installations = append(r.Installations, Installation{
		Name: installation.Name, Target: installation.Target, Assumptions: words.List(installation.Assumptions),
		Fragment: installation.Fragment, Replayed: in.Forecast != nil, Files: words.List(files), Assumed: installation.Assumed(),
	})
}

func atLevels(findings []rules.Finding, levels map[string]rules.Severity) []rules.Finding {
	for i, f := range findings {
		findings[i].Severity = cmp.Or(levels[f.Rule], f.Severity)
	}
	return slices.DeleteFunc(findings, func(f rules.Finding) bool { return f.Severity == rules.Off })
}

// distinct keeps the worst of the findings that several installations have for one line, also through symlinks.
func distinct(findings []rules.Finding) (kept []rules.Finding) {
	type fault struct {
		rule, directive, file string
		line, column          int
	}
	index, real := map[fault]int{}, map[string]string{}
	for _, f := range findings {
		if real[f.File] == "" {
			real[f.File] = realPath(f.File)
		}
		key := fault{f.Rule, f.Directive, real[f.File], f.Line, f.Column}
		if i, seen := index[key]; !seen {
			index[key], kept = len(kept), append(kept, f)
		} else if f.Severity > kept[i].Severity {
			kept[i] = f
		}
	}
	slices.SortStableFunc(kept, rules.Finding.Compare)
	return kept
}

func realPath(path string) string {
	absolute, _ := filepath.Abs(path)
	if real, err := filepath.EvalSymlinks(absolute); err == nil {
		return real
	}
	return absolute
}

// Count counts the findings of one severity.
func (r *Result) Count(severity rules.Severity) (n int) {
	for _, f := range r.Findings {
		if f.Severity == severity {
			n++
		}
	}
	return n
}

// Fails reports whether any finding is at or above a threshold.
func (r *Result) Fails(threshold rules.Severity) bool {
	return slices.ContainsFunc(r.Findings, func(f rules.Finding) bool { return f.Fails(threshold) })
}
