package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/rules"
)

type findingsScreen struct {
	*model
	list
}

func (*findingsScreen) title() string { return "Findings" }

func (s *findingsScreen) matching() []rules.Finding {
	return slices.DeleteFunc(s.findings(), func(f rules.Finding) bool {
		return !matches(s.query, f.Severity.String(), f.Rule, f.Directive, f.File, f.Message)
	})
}

func (s *findingsScreen) actions() []action {
	shown := s.matching()
	at := s.cursor(len(shown))
	if at < 0 {
		return s.browsing(s.model, "filter")
	}
	f := shown[at]
	fix := on("f enter", func() { s.stage(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Fix(f) }) })
	edit := on("e enter", func() { s.settings.jumpTo(f.Directive) })
	return slices.Concat([]action{
		fix.shown("f", "stage fix").needs(f.Fix != nil, "this finding has no fix that is certain. "+sentence(f.Advice)),
		edit.shown("e", "edit").needs(s.draft.Values.Has(f.Directive), "this finding is not about the value of a setting"),
	}, s.browsing(s.model, "filter"))
}

func (s *findingsScreen) draw(width, height int) []line {
	all, shown := s.findings(), s.matching()
	caption := s.caption(s.model, report.Tally(all), len(shown), len(all), width)
	switch {
	case len(all) == 0 && !s.in.HasFiles() && s.in.Server == nil:
		return wrap(normal, "There is no configuration to check. Start the dashboard with the path of a php.ini or a folder, such as /etc/php, or with --fcgi ADDRESS.", width)
	case len(shown) == 0:
		return []line{caption}
	}
	detail := findingDetail(shown[s.cursor(len(shown))], width)
	// The list keeps its height as the cursor moves, unless the detail needs the room.
	rows := max(min(len(shown), height-max(len(detail), 13)-1), min(len(shown), 3))
	return slices.Concat([]line{caption}, s.rows(len(shown), rows, func(i int, chosen bool) line {
		return findingRow(shown[i], emphasis(chosen), width-2)
	}), detail)
}

func emphasis(chosen bool) lipgloss.Style {
	if chosen {
		return selected
	}
	return normal
}

func severityLabel(f rules.Finding) line {
	return paint(severityStyle(f.Severity), f.Severity.String()).fit(8)
}

// findingText names the setting where the message does not.
func findingText(f rules.Finding) string {
	if f.Directive == "" || strings.Contains(f.Message, f.Directive) {
		return f.Message
	}
	return f.Directive + ": " + f.Message
}

func findingRow(f rules.Finding, style lipgloss.Style, width int) line {
	return (severityLabel(f) + paint(style, findingText(f))).clip(width)
}

func findingDetail(f rules.Finding, width int) []line {
	lines := slices.Concat([]line{heading(f.Rule, width)}, wrap(strong, sentence(f.Message), width))
	if f.Source != "" {
		source, indent, length := render.Excerpt(f)
		// A long line is cut on the left, so that the fault stays in view.
		cut := max(min(indent+length+4-width, indent), 0)
		lines = append(lines, paint(muted, fmt.Sprintf("%s:%d", f.File, f.Line)).fitEnd(width),
			"  "+plain(source).fitEnd(plain(source).width()-cut), spaces(2+indent-cut)+paint(severityStyle(f.Severity), strings.Repeat("^", length)))
	} else if f.File != "" {
		lines = append(lines, paint(muted, render.Place(f)).fitEnd(width))
	}
	if f.Fix != nil {
		lines = append(lines, hang(paint(good, "Fix (f)").fit(labelWidth), normal, sentence(cmp.Or(f.Advice, "write "+f.Fix.Value)), width)...)
	} else if f.Advice != "" {
		lines = append(lines, labelled("Advice", sentence(f.Advice), width)...)
	}
	if rule, err := rules.Named(f.Rule); err == nil {
		lines = append(lines, labelled("Why", rule.Explanation, width)...)
	}
	return lines
}

// sentence gives a message a full stop and, unless it starts with a name or a value, a capital.
func sentence(text string) string {
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if text == "" || strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?") {
		return text
	}
	return text + "."
}
