package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/words"
)

const (
	textWidth = 100
	barWidth  = 36
)

func writeText(w io.Writer, d Document, options Options) error {
	var previous Block
	for _, block := range shown(d.Blocks, options) {
		text, err := textOf(block, options)
		if err != nil {
			return err
		}
		if text == "" {
			continue
		}
		if needsGap(previous, block) {
			fmt.Fprintln(w)
		}
		fmt.Fprintln(w, strings.TrimRight(text, "\n"))
		previous = block
	}
	return nil
}

// needsGap is true where a blank line parts two blocks. What a heading introduces stands right under it.
func needsGap(previous, next Block) bool {
	switch previous.(type) {
	case nil, Part:
		return false
	case Heading:
		_, isCode := next.(Code)
		return isCode
	}
	return true
}

func textOf(block Block, options Options) (string, error) {
	var out strings.Builder
	var err error
	switch b := block.(type) {
	case Verdict:
		fmt.Fprintln(&out, b.Tone.style().paint(wrapped("", b.Text, ""), options.Color))
		for _, detail := range b.Details {
			fmt.Fprintln(&out, wrapped("", detail, ""))
		}
	case Part:
		out.WriteString(bold.paint("== "+words.Safe(string(b)), options.Color))
	case Heading:
		out.WriteString(bold.paint(wrapped("", string(b), ""), options.Color))
	case Paragraph:
		out.WriteString(wrapped("", string(b), ""))
	case List:
		for _, item := range b {
			fmt.Fprintln(&out, wrapped("- ", item, "  "))
		}
	case Code:
		for _, line := range b {
			fmt.Fprintln(&out, strings.TrimRight("    "+words.Safe(line), " "))
		}
	case Figures:
		writeFigures(&out, b)
	case Findings:
		WriteFindings(&out, b, options.Color)
	case Notes:
		fmt.Fprintln(&out, bold.paint("Notes", options.Color))
		for _, note := range b {
			fmt.Fprintln(&out, wrapped("- ", note.Text, "  "))
		}
	case Table:
		err = b.Write(&out, FormatText)
	case Curve:
		writeCurve(&out, b)
	case Breakdown:
		err = b.table(options.Verbose || len(b.Shares) == 1).Write(&out, FormatText)
	}
	return out.String(), err
}

func wrapped(lead, text, indent string) string {
	return words.Wrap(lead+words.Safe(text), textWidth, indent)
}

func writeFigures(w io.Writer, figures Figures) {
	labelWidth, valueWidth := 0, 0
	for _, figure := range figures {
		labelWidth = max(labelWidth, lipgloss.Width(words.Safe(figure.Label)))
		if figure.Meaning != "" {
			valueWidth = max(valueWidth, lipgloss.Width(words.Safe(figure.Value)))
		}
	}
	for _, figure := range figures {
		line := fmt.Sprintf("  %-*s  %-*s  %s", labelWidth, words.Safe(figure.Label), valueWidth, words.Safe(figure.Value), words.Safe(figure.Meaning))
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

func writeCurve(w io.Writer, curve Curve) {
	fmt.Fprintln(w, wrapped("", curve.Title, ""))
	most := int64(1)
	for _, point := range curve.Points {
		most = max(most, point.Misses)
	}
	for _, point := range curve.Points {
		bar := strings.Repeat("#", int((point.Misses*barWidth+most-1)/most))
		line := fmt.Sprintf("%12s  %-*s  %*s  %s", words.Bytes(point.Bytes), barWidth, bar, len(words.Count(most)), words.Count(point.Misses), words.Safe(point.remark()))
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}
