package lint

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// Result is what a run found.
type Result struct {
	Findings []rules.Finding `json:"findings"`
	// Unread lists the places that set a cache directive and were not judged.
	Unread []discover.Remark `json:"unread"`
	// Settings counts the cache settings that were judged. Of those, Isolated were judged by name and value alone.
	Settings int `json:"settings"`
	Isolated int `json:"isolated_settings"`
	// SettingFiles lists the files that hold those settings, and Files all that were read as configuration.
	SettingFiles  []string       `json:"setting_files"`
	Installations []Installation `json:"installations"`
	Files         []string       `json:"files"`
	Skipped       []string       `json:"skipped"`   // why files or folders inside the paths were not read
	Ignored       int            `json:"ignored"`   // findings that comments hide
	Baselined     int            `json:"baselined"` // findings that the baseline hides

	counted map[settingPlace]bool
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

type settingPlace struct {
	file, name string
	start      int
}

func (r *Result) describe(installation *discover.Installation, in rules.Input) {
	var files []string
	for _, source := range installation.Files() {
		if !source.Stock && !slices.Contains(files, source.Path) {
			files = append(files, source.Path)
		}
	}
	for _, file := range in.Blacklists {
		files = append(files, file.Path)
	}
	r.Files = append(r.Files, files...)
	r.Installations = append(r.Installations, Installation{
		Name: installation.Name, Target: installation.Target, Assumptions: words.List(installation.Assumptions),
		Fragment: installation.Fragment, Replayed: in.Forecast != nil, Files: words.List(files), Assumed: installation.Assumed(),
	})
}

// countSettings counts each place once, however many installations read it, and gives how many were new.
func (r *Result) countSettings(config *directives.Config, real realPaths) (added int) {
	if r.counted == nil {
		r.counted = map[settingPlace]bool{}
	}
	for _, a := range config.Assignments {
		isAboutCache := directives.IsCacheName(a.Name) || strings.HasPrefix(a.Name, "apcu.")
		if !isAboutCache || a.Source.Stock || !discover.HasValue(a) {
			continue
		}
		place := settingPlace{real.of(a.Source.Path), a.Name, a.Node.NameSpan.Start}
		if !r.counted[place] {
			r.counted[place] = true
			added++
			r.SettingFiles = append(r.SettingFiles, a.Source.Path)
		}
	}
	r.Settings += added
	return added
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
