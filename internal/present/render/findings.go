package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// excerptWidth is how many characters of a long line are shown on each side of the fault's start.
const excerptWidth = 100

// WriteFindings prints each finding above its source line, with carets under the fault and then the advice.
func WriteFindings(w io.Writer, findings []rules.Finding, color bool) {
	paint := func(s style, text string) string { return s.paint(text, color) }
	for _, f := range findings {
		var out strings.Builder
		if f.File != "" {
			out.WriteString(paint(bold, words.Safe(Place(f))+":") + " ")
		}
		fmt.Fprintf(&out, "%s %s %s\n", paint(severityStyle(f.Severity), f.Severity.String()+":"), words.Safe(f.Message), paint(faint, "["+f.Rule+"]"))
		margin := " "
		if f.Source != "" {
			number := strconv.Itoa(f.Line)
			margin = strings.Repeat(" ", len(number)+2)
			line, indent, width := Excerpt(f)
			fmt.Fprintf(&out, "  %s %s\n", paint(faint, number+" |"), line)
			fmt.Fprintf(&out, "%s %s %*s%s\n", margin, paint(faint, "|"), indent, "", paint(severityStyle(f.Severity), strings.Repeat("^", width)))
		}
		if f.Advice != "" {
			fmt.Fprintf(&out, "%s %s %s\n", margin, paint(faint, "="), words.Safe(f.Advice))
		}
		fmt.Fprintln(w, out.String())
	}
}

// Excerpt gives the line as it is shown, and the cells before and under the fault.
func Excerpt(f rules.Finding) (line string, indent, width int) {
	before, fault, after := splitAtFault(f)
	return before + fault + after, lipgloss.Width(before), max(lipgloss.Width(fault), 1)
}

// splitAtFault cuts a long line down to what is near the fault.
func splitAtFault(f rules.Finding) (before, fault, after string) {
	start := offsetOf(f.Source, f.Column-1)
	from, to := offsetOf(f.Source, f.Column-1-excerptWidth), offsetOf(f.Source, f.Column-1+excerptWidth)
	end := min(max(offsetOf(f.Source, f.EndColumn-1), start), to)
	before, fault, after = visible(f.Source[from:start]), visible(f.Source[start:end]), visible(f.Source[end:to])
	if from > 0 {
		before = "..." + before
	}
	if to < len(f.Source) {
		after += "..."
	}
	return before, fault, after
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

var spaceSpeller = strings.NewReplacer("\t", "    ", "\u00a0", `\u00a0`)

// visible spells out what would look like a plain space.
func visible(text string) string { return words.Safe(spaceSpeller.Replace(text)) }

// Place gives a finding's file, line and column, or "" for one that has no file.
func Place(f rules.Finding) string {
	switch {
	case f.File == "":
		return ""
	case f.Column == 0:
		return fmt.Sprintf("%s:%d", f.File, f.Line)
	}
	return fmt.Sprintf("%s:%d:%d", f.File, f.Line, f.Column)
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
