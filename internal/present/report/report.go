// Package report writes findings for people and for CI systems, and the reference pages of the rules.
package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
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

// Options say how to write a result.
type Options struct {
	Format render.Format
	Color  bool
	FailOn rules.Severity // JUnit calls a finding a failure from this level up
}

// Write prints a result in the chosen format.
func Write(w io.Writer, result *lint.Result, options Options) error {
	switch options.Format {
	case render.FormatJSON:
		return render.JSON(w, result)
	case render.FormatMarkdown:
		return writeMarkdown(w, result)
	case SARIF:
		return writeSARIF(w, result)
	case GitHub:
		writeGitHub(w, result.Findings)
	case GitLab:
		return writeGitLab(w, result.Findings)
	case Checkstyle:
		return writeCheckstyle(w, result)
	case JUnit:
		return writeJUnit(w, result, options.FailOn)
	default:
		render.WriteFindings(w, result.Findings, options.Color)
	}
	return nil
}

// sentence joins what will happen and what to write, for formats that have one field for both.
func sentence(f rules.Finding) string {
	if f.Advice == "" {
		return words.Safe(f.Message)
	}
	return words.Safe(f.Message + "; " + f.Advice)
}

func place(f rules.Finding) string { return fmt.Sprintf("%s:%d:%d", f.File, f.Line, f.Column) }

// slashPath gives a path as CI systems look it up in a checkout.
func slashPath(file string) string { return filepath.ToSlash(filepath.Clean(file)) }

// Summary counts the findings by severity, and those that were hidden.
func Summary(result *lint.Result) string {
	summary := Tally(result.Findings) + " in " + words.Counted(len(result.Files), "file")
	if result.Ignored > 0 {
		summary += fmt.Sprintf("; %d ignored by comment", result.Ignored)
	}
	if result.Baselined > 0 {
		summary += fmt.Sprintf("; %d in the baseline", result.Baselined)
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
