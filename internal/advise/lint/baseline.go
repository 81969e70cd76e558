package lint

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/config/project"
	"github.com/apctune/apctune/rules"
)

const baselineVersion = 1

// baselineFile lists the findings that a project has accepted for now.
type baselineFile struct {
	Version  int             `json:"version"`
	Findings []baselineEntry `json:"findings"`
}

// baselineEntry is matched by its fingerprint. The other fields are for whoever reviews the file.
type baselineEntry struct {
	File        string `json:"file"`
	Rule        string `json:"rule"`
	Directive   string `json:"directive"`
	Fingerprint string `json:"fingerprint"`
}

// Fingerprints identifies each finding by its rule, file and the text of its line, so that moving or indenting the line
// changes nothing and a new value does. Equal lines are numbered.
func Fingerprints(findings []rules.Finding, path func(file string) string) []string {
	seen := map[string]int{}
	fingerprints := make([]string, len(findings))
	for i, f := range findings {
		key := strings.Join([]string{f.Rule, path(f.File), f.Directive, strings.Join(strings.Fields(f.Source), "")}, "\x00")
		seen[key]++
		sum := sha256.Sum256(fmt.Appendf(nil, "%s\x00%d", key, seen[key]))
		fingerprints[i] = fmt.Sprintf("%x", sum[:12])
	}
	return fingerprints
}

// relativeTo gives paths from the baseline's folder, so that it works from any working directory.
func relativeTo(baseline string) func(string) string {
	folder, _ := filepath.Abs(filepath.Dir(baseline))
	return func(file string) string {
		absolute, _ := filepath.Abs(file)
		if relative, err := filepath.Rel(folder, absolute); err == nil {
			file = relative
		}
		return filepath.ToSlash(file)
	}
}

// WriteBaseline records the findings, so that later runs report only new ones.
func WriteBaseline(path string, findings []rules.Finding) error {
	relative := relativeTo(path)
	baseline := baselineFile{Version: baselineVersion, Findings: []baselineEntry{}}
	for i, fingerprint := range Fingerprints(findings, relative) {
		f := findings[i]
		baseline.Findings = append(baseline.Findings, baselineEntry{relative(f.File), f.Rule, f.Directive, fingerprint})
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(baseline); err != nil {
		return err
	}
	return edit.WriteFile(path, out.Bytes())
}

func readBaseline(path string) (map[string]bool, error) {
	const remedy = "write it anew with --write-baseline"
	text, err := project.ReadText(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w: %s", err, remedy)
	}
	var baseline baselineFile
	switch err := json.Unmarshal(text, &baseline); {
	case baseline.Version > baselineVersion:
		return nil, fmt.Errorf("%s is a version %d baseline, and this apctune reads version %d: upgrade apctune", path, baseline.Version, baselineVersion)
	case !json.Valid(text):
		return nil, fmt.Errorf("%s is not a baseline (%w): %s", path, err, remedy)
	case err != nil || baseline.Version < 1 || baseline.Findings == nil:
		return nil, fmt.Errorf(`%s is not a baseline (it needs a "version" number and a list of "findings"): %s`, path, remedy)
	}
	known := map[string]bool{}
	for i, entry := range baseline.Findings {
		if entry.Fingerprint == "" {
			return nil, fmt.Errorf("%s: entry %d has no fingerprint: %s", path, i+1, remedy)
		}
		known[entry.Fingerprint] = true
	}
	return known, nil
}

// applyBaseline takes out the findings that the baseline holds.
func (r *Result) applyBaseline(path string) error {
	known, err := readBaseline(path)
	if err != nil {
		return err
	}
	fresh := r.Findings[:0]
	for i, fingerprint := range Fingerprints(r.Findings, relativeTo(path)) {
		if known[fingerprint] {
			r.Baselined++
		} else {
			fresh = append(fresh, r.Findings[i])
		}
	}
	r.Findings = fresh
	return nil
}
