package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/lint"
	"github.com/apctune/apctune/internal/render"
	"github.com/apctune/apctune/rules"
)

// excerptWidth is how many characters of a long line are shown on each side of the fault's start.
const excerptWidth = 100

// A style is the parameter of a terminal's "select graphic rendition" sequence.
type style string

const (
	bold  style = "1"
	faint style = "2"
)

func severityStyle(s rules.Severity) style {
	switch s {
	case rules.Error:
		return "1;31"
	case rules.Warning:
		return "1;33"
	}
	return "1;36"
}

// Text prints each finding above its source line, with carets under the fault and then the advice.
func Text(w io.Writer, findings []rules.Finding, color bool) {
	paint := func(s style, text string) string {
		if !color {
			return text
		}
		return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
	}
	for _, f := range findings {
		var out strings.Builder
		if f.File != "" {
			out.WriteString(paint(bold, render.Safe(place(f))+":") + " ")
		}
		fmt.Fprintf(&out, "%s %s %s\n", paint(severityStyle(f.Severity), f.Severity.String()+":"), render.Safe(f.Message), paint(faint, "["+f.Rule+"]"))
		margin := " "
		if f.Source != "" {
			number := strconv.Itoa(f.Line)
			margin = strings.Repeat(" ", len(number)+2)
			line, indent, width := Excerpt(f)
			fmt.Fprintf(&out, "  %s %s\n", paint(faint, number+" |"), line)
			fmt.Fprintf(&out, "%s %s %*s%s\n", margin, paint(faint, "|"), indent, "", paint(severityStyle(f.Severity), strings.Repeat("^", width)))
		}
		if f.Advice != "" {
			fmt.Fprintf(&out, "%s %s %s\n", margin, paint(faint, "="), render.Safe(f.Advice))
		}
		fmt.Fprintln(w, out.String())
	}
}

// Excerpt gives the line as it is shown, and the cells before and under the fault.
func Excerpt(f rules.Finding) (line string, indent, width int) {
	start := offsetOf(f.Source, f.Column-1)
	from, to := offsetOf(f.Source, f.Column-1-excerptWidth), offsetOf(f.Source, f.Column-1+excerptWidth)
	end := min(max(offsetOf(f.Source, f.EndColumn-1), start), to)
	before, fault, after := visible(f.Source[from:start]), visible(f.Source[start:end]), visible(f.Source[end:to])
	if from > 0 {
		before = "..." + before
	}
	if to < len(f.Source) {
		after += "..."
	}
	return before + fault + after, lipgloss.Width(before), max(lipgloss.Width(fault), 1)
}

func offsetOf(text string, characters int) int {
	for offset := range text {
		if characters <= 0 {
			return offset
		}
		characters--
	}
	return len(text)
}

func visible(text string) string {
	return render.Safe(strings.NewReplacer("\t", "    ", "\u00a0", `\u00a0`).Replace(text))
}

func writeMarkdown(w io.Writer, result *lint.Result) error {
	fmt.Fprintf(w, "### apctune lint\n\n%s\n", Summary(result))
	if len(result.Findings) == 0 {
		return nil
	}
	table := render.Table{Header: []string{"Severity", "Place", "Finding", "What to do", "Rule"}}
	for _, f := range result.Findings {
		table.Add(f.Severity.String(), place(f), f.Message, f.Advice, f.Rule)
	}
	fmt.Fprintln(w)
	return table.Write(w, render.FormatMarkdown)
}

// Patch gives a diff byte for byte, so that it applies, except on a terminal, where the files' text must not steer it.
func Patch(diff string, terminal bool) string {
	if !terminal {
		return diff
	}
	var out strings.Builder
	for line := range strings.Lines(diff) {
		out.WriteString(visible(strings.TrimRight(line, "\r\n")) + "\n")
	}
	return out.String()
}
