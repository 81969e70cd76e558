package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// Lint gives a report that starts with its summary.
func Lint(result *lint.Result) render.Document {
	d := render.Document{Title: "apctune lint"}
	d.Add(lintVerdict(result), render.Findings(result.Findings))
	d.Add(unreadPlaces(result, len(result.Unread))...)
	d.Add(render.Paragraph(strings.Join(lintBasis(result), " ")), lintInstallations(result))
	return d
}

// LintForTerminal ends with the summary, as that is the line that stays on the screen.
func LintForTerminal(result *lint.Result, verbose bool) render.Document {
	most := 10
	if verbose {
		most = len(result.Unread)
	}
	var d render.Document
	d.Add(render.Findings(result.Findings))
	d.Add(unreadPlaces(result, most)...)
	d.Add(lintInstallations(result))
	lines := lintBasis(result)
	if slices.ContainsFunc(result.Findings, func(f rules.Finding) bool { return f.Fix != nil }) {
		lines = append(lines, "--diff shows, and --fix applies, the fixes that are certain.")
	}
	lines = append(lines, report.Summary(result))
	d.Add(render.Verdict{Text: lines[0], Details: lines[1:]})
	return d
}

func lintVerdict(result *lint.Result) render.Verdict {
	verdict := render.Verdict{Tone: render.Good, Text: report.Summary(result)}
	switch {
	case result.Fails(rules.Warning):
		verdict.Tone = render.Bad
	case len(result.Unread)+len(result.Skipped) > 0:
		verdict.Tone = render.Unsure
	}
	return verdict
}

func unreadPlaces(result *lint.Result, most int) []render.Block {
	if len(result.Unread) == 0 {
		return nil
	}
	var list render.List
	for _, place := range result.Unread[:min(most, len(result.Unread))] {
		list = append(list, fmt.Sprintf("%s:%d: %s", place.File, place.Line, place.Message))
	}
	if more := len(result.Unread) - most; more > 0 {
		list = append(list, fmt.Sprintf("and %s more: --verbose lists them all", words.Count(more)))
	}
	return []render.Block{render.Heading("Not read"), list}
}

// lintBasis says how far the findings can be trusted.
func lintBasis(result *lint.Result) (lines []string) {
	if assumed := Assumed(result); assumed != "" {
		lines = append(lines, assumed)
	}
	if result.Isolated > 0 {
		lines = append(lines, "Only name and value were checked for "+words.Counted(result.Isolated, "setting")+" in other formats.")
	}
	return lines
}

// Assumed gives, in one sentence, what was not given about the targets of all installations.
func Assumed(result *lint.Result) string {
	var parts []string
	for _, field := range []string{"php", "apc", "sapi", "env", "app", "platform"} {
		var values []string
		guessed := true
		for _, installation := range result.Installations {
			for _, a := range installation.Assumptions {
				if a.Field == field && a.Certainty != directives.Given {
					values, guessed = append(values, a.Value), guessed && a.Certainty == directives.Guessed
				}
			}
		}
		slices.Sort(values)
		values = slices.Compact(values)
		switch {
		case len(values) == 0:
			continue
		case len(values) > 3 && field == "php":
			parts = append(parts, "php "+values[0]+" to "+values[len(values)-1])
		default:
			parts = append(parts, field+" "+strings.Join(values, "/"))
		}
		if guessed {
			parts[len(parts)-1] += " (guessed)"
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "Assumed " + strings.Join(parts, ", ") + "; --verbose says why."
}

func lintInstallations(result *lint.Result) (more render.More) {
	for _, installation := range result.Installations {
		title := installation.Name
		if installation.Fragment {
			title += " (a fragment: other files may set more)"
		}
		var list render.List
		if len(installation.Assumed) > 0 {
			list = append(list, "assumed "+strings.Join(installation.Assumed, ", "))
		}
		more = append(more, render.Heading(title), append(list, "read "+strings.Join(installation.Files, ", ")))
	}
	return more
}
