package tui

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/workbench"
)

type saveScreen struct {
	*model
	pager

	diffOf *workbench.Draft
	diff   string
}

func (*saveScreen) title() string { return "Save" }

func (s *saveScreen) actions() []action {
	return append([]action{on("enter", s.write).needs(s.draft.Staged(), "nothing is staged"), on("r", s.reload).shown("r", "read files again").when(s.in.Writable())}, s.scrolling()...)
}

func (s *saveScreen) draw(width, height int) []line {
	d := s.draft
	if !d.Staged() {
		return wrap(normal, "Nothing is staged. Press t to stage the advice, stage a fix in Findings, or edit a value in Settings.", width)
	}
	var lines []line
	if s.in.Writable() {
		lines = s.drawDiff(width)
	} else {
		lines = wrap(normal, "There is no file to write to. "+s.howToWrite(), width)
		for _, setting := range d.Lines() {
			lines = append(lines, hang("  ", good, setting, width)...)
		}
	}
	lines = append(lines, heading("Staged", width))
	for i, step := range d.Steps() {
		lines = append(lines, hang(plain(fmt.Sprintf("%d. ", i+1)), normal, step.Label, width)...)
		for _, reason := range step.Reasons {
			lines = append(lines, hang("   - ", muted, reason, width)...)
		}
	}
	return s.window(lines, height)
}

func (s *saveScreen) drawDiff(width int) (lines []line) {
	if s.diffOf != s.draft {
		s.diffOf, s.diff = s.draft, render.Patch(s.draft.Plan.Diff(), true)
	}
	for row := range strings.SplitSeq(strings.TrimSuffix(s.diff, "\n"), "\n") {
		switch sign := plain(row[:1]); sign {
		case "+":
			lines = append(lines, hang(paint(good, "+"), good, row[1:], width)...)
		case "-":
			lines = append(lines, hang(paint(bad, "-"), bad, row[1:], width)...)
		default:
			lines = append(lines, paint(muted, row))
		}
	}
	return lines
}
