// Package rules turns a resolved configuration into findings and fixes. Each rule is one file that holds its text, its
// check and its examples.
package rules

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

// Rule is one kind of fault.
type Rule struct {
	Name        string   `json:"name"`
	Title       string   `json:"title"`
	Explanation string   `json:"explanation"`
	Severity    Severity `json:"severity"` // the highest that its findings have
	Fixable     bool     `json:"fixable"`
	Needs       Need     `json:"needs,omitempty"`

	// Bad gets a finding from this rule, and Good gets no warning from any, when linted with Flags.
	Flags string  `json:"example_flags"`
	Bad   Example `json:"bad"`
	Good  Example `json:"good"`

	basis basis
	check func(*pass)
}

// basis is how much a rule must know before its findings are certain.
type basis int

const (
	wholeInstallation basis = iota // the target and the other files
	oneFile                        // the file's text and kind, so the finding holds wherever the file is used
	oneLine                        // a name and a value, wherever PHP gets them from
)

// Need is something besides the files that a rule cannot work without.
type Need string

// The needs.
const (
	NeedsForecast Need = "forecast"
	NeedsServer   Need = "server"
	NeedsDisk     Need = "disk"
)

// Input is what the rules judge. All but Config is optional.
type Input struct {
	Config   *directives.Config
	Forecast *Forecast
	Live     *Live

	// Disk is the file system that the settings' paths refer to, from its root.
	Disk fs.FS
	// Blacklists holds the files that opcache.blacklist_filename names.
	Blacklists []File
	// PHPConfigs holds each config.php that may define a cache plugin's constants.
	PHPConfigs []File
}

// File is a text file that is in none of PHP's configuration dialects.
type File struct{ Path, Text string }

var registry []*Rule

func register(rule Rule) { registry = append(registry, &rule) }

// All lists the rules by name.
func All() []*Rule {
	return slices.SortedFunc(slices.Values(registry), func(a, b *Rule) int { return cmp.Compare(a.Name, b.Name) })
}

// Named finds a rule.
func Named(name string) (*Rule, error) {
	if i := slices.IndexFunc(registry, func(rule *Rule) bool { return rule.Name == name }); i >= 0 {
		return registry[i], nil
	}
	return nil, fmt.Errorf("there is no rule %q: apctune rules lists them", name)
}

// Check runs every rule that has what it needs. Findings that an ignore comment covers are given apart.
func Check(in Input) (findings, ignored []Finding) {
	p := newPass(in)
	for _, rule := range registry {
		if rule.Needs == "" {
			p.run(rule)
		}
	}
	// These run last, so that they can leave out what the files have already shown.
	for _, rule := range registry {
		if in.supplies(rule.Needs) {
			p.run(rule)
		}
	}
	findings = slices.Grow(findings, len(p.findings))
	for _, f := range p.findings {
		if p.isIgnored(f) {
			ignored = append(ignored, *f)
		} else {
			findings = append(findings, *f)
		}
	}
	slices.SortStableFunc(findings, Finding.Compare)
	return slices.CompactFunc(findings, func(a, b Finding) bool { return a.File != "" && a.Compare(b) == 0 }), ignored
}

func (in Input) supplies(need Need) bool {
	switch need {
	case NeedsForecast:
		return in.Forecast != nil
	case NeedsServer:
		return in.Live != nil
	case NeedsDisk:
		return in.Disk != nil
	}
	return false
}

// Example is a small installation that shows a rule at work.
type Example struct {
	// Text is a php.ini. A line "-- PATH --" starts another file.
	Text string `json:"text"`
	// Given says in words what the forecast, server or disk shows, for a rule that needs one.
	Given    string    `json:"given,omitempty"`
	Forecast *Forecast `json:"-"`
	Live     *Live     `json:"-"`
}

// Files splits the example's text.
func (e Example) Files() []File {
	var files []File
	for line := range strings.Lines(strings.TrimPrefix(e.Text, "\n")) {
		line = strings.TrimSuffix(line, "\n")
		if strings.HasPrefix(line, "-- ") && strings.HasSuffix(line, " --") {
			files = append(files, File{Path: strings.Trim(line, "- ")})
			continue
		}
		if files == nil {
			files = []File{{Path: "php.ini"}}
		}
		files[len(files)-1].Text += line + "\n"
	}
	return files
}
