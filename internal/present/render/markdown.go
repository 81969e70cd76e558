package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/internal/words"
)

func writeMarkdown(w io.Writer, d Document, options Options) error {
	var parts []string
	if d.Title != "" {
		parts = append(parts, "## "+Markdown(d.Title))
	}
	for _, block := range shown(d.Blocks, options) {
		text, err := markdownOf(block)
		if err != nil {
			return err
		}
		if text != "" {
			parts = append(parts, strings.TrimRight(text, "\n"))
		}
	}
	_, err := fmt.Fprintln(w, strings.Join(parts, "\n\n"))
	return err
}

func markdownOf(block Block) (string, error) {
	var out strings.Builder
	var err error
	switch b := block.(type) {
	case Verdict:
		fmt.Fprintf(&out, "**%s**\n", Markdown(b.Text))
		for _, detail := range b.Details {
			fmt.Fprintln(&out, Markdown(detail))
		}
	case Part:
		out.WriteString("## " + Markdown(string(b)))
	case Heading:
		out.WriteString("### " + Markdown(string(b)))
	case Paragraph:
		out.WriteString(Markdown(string(b)))
	case List:
		for _, item := range b {
			fmt.Fprintln(&out, "- "+Markdown(item))
		}
	case Code:
		writeFenced(&out, b)
	case Figures:
		for _, figure := range b {
			line := "- " + Markdown(figure.Label) + ": " + Markdown(figure.Value)
			if figure.Meaning != "" {
				line += " (" + Markdown(figure.Meaning) + ")"
			}
			fmt.Fprintln(&out, line)
		}
	case Findings:
		table := Table{Header: []string{"Severity", "Place", "Setting", "Finding", "What to do", "Rule"}}
		for _, f := range b {
			table.Add(f.Severity.String(), Place(f), f.Directive, f.Message, f.Advice, f.Rule)
		}
		err = table.Write(&out, FormatMarkdown)
	case Notes:
		out.WriteString("### Notes\n\n")
		for _, note := range b {
			fmt.Fprintln(&out, "- "+Markdown(note.Text))
		}
	case Table:
		err = b.Write(&out, FormatMarkdown)
	case Curve:
		out.WriteString(Markdown(b.Title) + "\n\n")
		err = b.table().Write(&out, FormatMarkdown)
	case Breakdown:
		err = b.table(true).Write(&out, FormatMarkdown)
	}
	return out.String(), err
}

// writeFenced picks a fence that no line of the code can close.
func writeFenced(w io.Writer, code Code) {
	fence := "```"
	for strings.Contains(strings.Join(code, "\n"), fence) {
		fence += "`"
	}
	fmt.Fprintln(w, fence)
	for _, line := range code {
		fmt.Fprintln(w, words.Safe(line))
	}
	fmt.Fprintln(w, fence)
}

// Markdown makes text literal inside a Markdown paragraph or table cell.
func Markdown(text string) string {
	text = words.Safe(text)
	var out strings.Builder
	for i, r := range text {
		insideWord := r == '_' && i > 0 && i+1 < len(text) && isAlphanumeric(text[i-1]) && isAlphanumeric(text[i+1])
		if !insideWord && strings.ContainsRune("\\`*_[]<>|&~#$@", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

func isAlphanumeric(b byte) bool {
	return 'a' <= b|0x20 && b|0x20 <= 'z' || '0' <= b && b <= '9'
}
