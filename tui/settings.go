package tui

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/workbench"
)

type settingsScreen struct {
	*model
	list
	editor *prompt
	edited workbench.Setting
}

func (*settingsScreen) title() string { return "Settings" }

// matching looks at the meanings only if no name matches.
func (s *settingsScreen) matching() []workbench.Setting {
	keep := func(text func(workbench.Setting) string) []workbench.Setting {
		return slices.DeleteFunc(slices.Clone(s.draft.Settings), func(x workbench.Setting) bool { return !matches(s.query, text(x)) })
	}
	if named := keep(func(x workbench.Setting) string { return x.Name }); len(named) > 0 {
		return named
	}
	return keep(func(x workbench.Setting) string { return x.Name + " " + x.Meaning })
}

func (s *settingsScreen) actions() []action {
	shown := s.matching()
	at := s.cursor(len(shown))
	if at < 0 {
		return s.browsing(s.model, "search")
	}
	x := shown[at]
	toggle := on("", func() { s.stage(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Toggle(x.Name) }) })
	toggle.SetKeys(" ")
	return append([]action{
		on("enter e", func() { s.startEditing(x) }).shown("enter", "edit"), toggle.shown("space", "toggle").needs(x.Parser == directives.ParseBool, "this setting is not a switch. Press enter to type a value"),
	}, s.browsing(s.model, "search")...)
}

// jumpTo opens the editor on a directive of the draft's target.
func (s *settingsScreen) jumpTo(name string) {
	s.screen, s.query = s, ""
	s.at = slices.IndexFunc(s.draft.Settings, func(x workbench.Setting) bool { return x.Name == name })
	s.startEditing(s.draft.Settings[s.at])
}

func (s *settingsScreen) startEditing(x workbench.Setting) {
	s.edited, s.editor = x, &prompt{
		purpose: "stage",
		accept: func(value string) {
			s.stage(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Set(x.Name, value) })
		},
		more: func() []action {
			intended := s.draft.Check(x, s.editor.text()).Intended
			return []action{on("tab", func() { s.editor.set(intended) }).shown("tab", "use "+intended).when(intended != "")}
		},
	}
	s.open(s.editor, x.Raw)
}

func (s *settingsScreen) editing() bool { return s.prompt != nil && s.prompt == s.editor }

func (s *settingsScreen) draw(width, height int) []line {
	shown := s.matching()
	caption := s.caption(s.model, fmt.Sprintf("%d directives. * staged, ! not taken as written", len(shown)), len(shown), len(s.draft.Settings), width)
	if len(shown) == 0 {
		return []line{caption}
	}
	detail := s.detail(shown[s.cursor(len(shown))], width)
	layout := layoutFor(width - 4)
	header := spaces(4) + layout.join(paint(muted, "directive"), paint(muted, "as written"), paint(muted, "as taken"),
		paint(muted, "default"), paint(muted, "scope"), paint(muted, "line that won"))
	rows := s.rows(len(shown), max(height-2-max(len(detail), 8), 3), func(i int, chosen bool) line { return s.row(shown[i], chosen, layout) })
	return slices.Concat([]line{caption, header}, rows, detail)
}

// settingsLayout holds the widths of the columns that there is room for.
type settingsLayout []int

func layoutFor(width int) settingsLayout {
	if width >= 116 {
		return settingsLayout{40, 16, 16, 12, 8, width - 92}
	}
	name := min(width/2, 40)
	value := (width - name) / 3
	return settingsLayout{name, value + 1, value + 1, value - 2}
}

func (widths settingsLayout) join(cells ...line) (row line) {
	for i, width := range widths {
		row += cells[i].fit(width-1) + " "
	}
	return row
}

func (s *settingsScreen) row(x workbench.Setting, chosen bool, layout settingsLayout) line {
	mark, taken := spaces(2), plain(x.Taken)
	if x.Doubt != "" {
		mark, taken = paint(bad, "! "), paint(bad, x.Taken)
	} else if x.Staged {
		mark = paint(risky, "* ")
	}
	name := paint(emphasis(chosen), x.Name)
	if chosen && s.editing() {
		return mark + name.fit(layout[0]-1) + " " + s.editor.draw(s.width-layout[0]-4)
	}
	return mark + layout.join(name, plain(x.Written), taken, paint(muted, x.Default), paint(muted, string(x.Scope)),
		paint(muted, x.Place).fitEnd(min(len(x.Place), layout[len(layout)-1]-1)))
}

func (s *settingsScreen) detail(x workbench.Setting, width int) []line {
	lines := []line{heading(x.Name, width)}
	if s.editing() {
		label, style, check := "Sound", good, s.draft.Check(s.edited, s.editor.text())
		if !check.Sound {
			label, style = "Careful", bad
		}
		lines = append(lines, hang(paint(style, label).fit(labelWidth), style, check.Words, width)...)
	} else if x.Doubt != "" {
		lines = append(lines, hang(paint(bad, "Careful").fit(labelWidth), bad, x.Doubt, width)...)
	}
	lines = slices.Concat(lines, wrap(normal, x.Meaning, width),
		labelled("Takes", fmt.Sprintf("%s; default %s", x.Takes(), cmp.Or(x.Default, "empty")), width),
		labelled("Scope", fmt.Sprintf("%s (works in: %s)", x.Scope, x.SetIn()), width), labelled("Versions", x.Lifetime(), width),
		labelled("Set at", cmp.Or(x.Place, "no line: the default holds"), width))
	for _, other := range x.Others {
		lines = append(lines, labelled("Also at", other, width)...)
	}
	return lines
}
