package show

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

// Write prints the report as text or Markdown, one installation after another.
func (r *Report) Write(w io.Writer, format render.Format) error {
	escape, heading := words.Safe, ""
	if format == render.FormatMarkdown {
		escape, heading = render.Markdown, "## "
	}
	for i, in := range r.Installations {
		if i > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "%s%s\n", heading, escape(in.title()))
		if len(in.assumed) > 0 {
			fmt.Fprintln(w, words.Wrap(escape("Assumed: "+strings.Join(in.assumed, ", ")), 100, "  "))
		}
		fmt.Fprintln(w)
		if table := r.table(in.Name); len(table.Rows) == 0 {
			fmt.Fprintln(w, "No cache setting is changed. --all lists the defaults.")
		} else if err := table.Write(w, format); err != nil {
			return err
		}
		writeLines(w, "Faults", slices.Concat(r.SyntaxErrors, r.OtherFaults), in.Name, escape)
		writeLines(w, "Lines that do nothing", r.NoEffect, in.Name, escape)
	}
	return nil
}

func (in Installation) title() string {
	title := in.Name
	if more := len(in.Files) - 1; more == 1 {
		title += " and 1 more file"
	} else if more > 1 {
		title += fmt.Sprintf(" and %d more files", more)
	}
	if in.Fragment {
		title += " (a fragment: other files may set more)"
	}
	return title
}

func (r *Report) table(installation string) render.Table {
	table := render.Table{Header: []string{"setting", "written", "taken as", "from"}}
	for _, s := range slices.Concat(r.Settings, r.Overrides) {
		if s.Installation != installation {
			continue
		}
		origin := fmt.Sprintf("%s:%d", s.File, s.Line)
		if s.File == "" {
			origin = "default"
		} else if s.Context != "" {
			origin += fmt.Sprintf(" (%s %s)", s.Layer, strings.TrimPrefix(s.Context, s.File+" > "))
		}
		table.Add(s.Name, shortened(s.Written), shortened(s.Meaning), origin)
	}
	return table
}

func shortened(text string) string {
	const width = 48
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return text
}

func writeLines(w io.Writer, title string, lines []Line, installation string, escape func(string) string) {
	lines = slices.DeleteFunc(slices.Clone(lines), func(l Line) bool { return l.Installation != installation })
	if len(lines) > 0 {
		fmt.Fprintf(w, "\n%s:\n", title)
	}
	for _, l := range lines {
		if l.Name != "" {
			l.Message = shortened(l.Name) + ": " + l.Message
		}
		fmt.Fprintln(w, "-", escape(fmt.Sprintf("%s:%d: %s", l.File, l.Line, l.Message)))
	}
}
