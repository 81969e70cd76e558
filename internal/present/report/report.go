// Package report writes findings for CI systems, and counts them in words.
package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// The formats that only findings have.
const (
	SARIF      render.Format = "sarif"
	GitHub     render.Format = "github"
	GitLab     render.Format = "gitlab"
	Checkstyle render.Format = "checkstyle"
	JUnit      render.Format = "junit"
)

// writers has an entry for each of those formats.
var writers = map[render.Format]func(w io.Writer, findings []rules.Finding, options Options) error{
	SARIF: writeSARIF, GitHub: writeGitHub, GitLab: writeGitLab, Checkstyle: writeCheckstyle, JUnit: writeJUnit,
}

// IsForCI reports whether Write knows a format.
func IsForCI(format render.Format) bool { return writers[format] != nil }

// Options say how to write a result.
type Options struct {
	Format render.Format
	FailOn rules.Severity // JUnit calls a finding a failure from this level up

	files []string
}

// Write prints a result for a CI system. Each place that was not read is a note there.
func Write(w io.Writer, result *lint.Result, options Options) error {
	findings := slices.Clone(result.Findings)
	options.files = slices.Clone(result.Files)
	for _, place := range result.Unread {
		place.Message = "not read: " + place.Message
		findings, options.files = append(findings, lint.NoteAt(place, lint.UnreadRule)), append(options.files, place.File)
	}
	slices.Sort(options.files)
	options.files = slices.Compact(options.files)
	return writers[options.Format](w, findings, options)
}

// sentence joins what will happen and what to write, for formats that have one field for both.
func sentence(f rules.Finding) string {
	text := f.Message
	if !strings.Contains(text, f.Directive) {
		text = f.Directive + ": " + text // no source line is shown beside it
	}
	if f.Advice != "" {
		text += "; " + f.Advice
	}
	return words.Safe(text)
}

func place(f rules.Finding) string { return fmt.Sprintf("%s:%d:%d", f.File, f.Line, f.Column) }

// slashPath gives a path as CI systems look it up in a checkout.
func slashPath(file string) string { return filepath.ToSlash(filepath.Clean(file)) }

// repositoryPath gives a path from the top of its Git checkout, or else from the working directory.
func repositoryPath(file string) string {
	absolute, err := filepath.Abs(file)
	if err != nil {
		return slashPath(file)
	}
	root, _ := os.Getwd() // Abs has just needed it, or the path is absolute
	for dir := filepath.Dir(absolute); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			root = dir
			break
		}
	}
	if relative, err := filepath.Rel(root, absolute); err == nil && filepath.IsLocal(relative) {
		return slashPath(relative)
	}
	return slashPath(file)
}

// Summary counts the findings, the settings, and what was hidden or not read.
func Summary(result *lint.Result) string {
	summary := Tally(result.Findings) + " in " + words.Counted(result.Settings, "setting") + " in " + words.Counted(len(result.SettingFiles), "file")
	switch {
	case result.Settings > 0:
	case len(result.Findings) > 0:
		summary = Tally(result.Findings)
	case len(result.Unread) > 0:
		summary = "No setting was judged"
	case len(result.Files) == 0:
		summary = "No findings: no cache setting reaches PHP"
	default:
		summary = "No findings, and no cache setting, in " + words.Counted(len(result.Files), "file")
	}
	if result.Ignored > 0 {
		summary += fmt.Sprintf("; %d ignored by comment", result.Ignored)
	}
	if result.Baselined > 0 {
		summary += fmt.Sprintf("; %d in the baseline", result.Baselined)
	}
	if len(result.Skipped) > 0 {
		summary += "; " + words.Counted(len(result.Skipped), "path") + " skipped"
	}
	if len(result.Unread) > 0 {
		summary += "; " + words.Counted(len(result.Unread), "place") + " not read"
	}
	return summary + "."
}

// Tally counts findings in words: "2 errors, 1 note".
func Tally(findings []rules.Finding) string {
	counts := map[rules.Severity]int{}
	for _, f := range findings {
		counts[f.Severity]++
	}
	var parts []string
	for _, severity := range []rules.Severity{rules.Error, rules.Warning, rules.Note} {
		if n := counts[severity]; n > 0 {
			parts = append(parts, words.Counted(n, severity.String()))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "No findings")
}
