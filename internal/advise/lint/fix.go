package lint

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/rules"
)

// Fixes plans the fixes that the findings offer. A value that cannot be changed safely is left alone.
func Fixes(findings []rules.Finding) (plan *edit.Plan, err error) {
	plan = &edit.Plan{}
	edits := map[string][]ini.Edit{} // by real path, as two links can lead to one file
	for _, f := range findings {
		if f.Fix == nil {
			continue
		}
		source, file := f.Fix.Line.Source, realPath(f.File)
		change, err := editFor(f.Fix)
		if err != nil {
			continue
		}
		if edits[file] == nil {
			plan.Changes = append(plan.Changes, edit.Change{Path: source.Path, Before: source.File.Source})
		}
		edits[file] = append(edits[file], change)
	}
	for i, c := range plan.Changes {
		plan.Changes[i].After, err = ini.Apply(c.Before, undisputed(edits[realPath(c.Path)])...)
		if err != nil {
			return nil, fmt.Errorf("cannot fix %s: %w: edit it by hand", c.Path, err)
		}
	}
	plan.Changes = slices.DeleteFunc(plan.Changes, func(c edit.Change) bool { return c.After == c.Before })
	return plan, nil
}

// undisputed keeps one edit for each value, and none where two findings would mend it differently. A line that is
// deleted needs no other edit.
func undisputed(edits []ini.Edit) (kept []ini.Edit) {
	texts := map[ini.Span][]string{}
	for _, e := range edits {
		texts[e.Span] = slices.Compact(append(texts[e.Span], e.Text))
	}
	done := 0
	for _, span := range slices.SortedFunc(maps.Keys(texts), func(a, b ini.Span) int { return cmp.Or(a.Start-b.Start, b.End-a.End) }) {
		if len(texts[span]) == 1 && span.Start >= done {
			kept, done = append(kept, ini.Edit{Span: span, Text: texts[span][0]}), span.End
		}
	}
	return kept
}

// editFor swaps one bare number for another directly, which is safe in every dialect. Anything else is verified by
// reading the file again, which would take too long for each line of a host's thousand pools.
func editFor(fix *rules.Fix) (ini.Edit, error) {
	at := fix.Line.ValuePlace()
	if fix.Delete {
		return at.Source.File.DeleteEntry(fix.Line.Node)
	}
	if fix.Line.Node.Value.IsLiteral() && isBareNumber(at.Text()) && isBareNumber(fix.Value) {
		return ini.Edit{Span: at.Span, Text: fix.Value}, nil
	}
	return at.Source.File.SetValue(fix.Line.Node, fix.Value)
}

// dropUnsafeFixes takes back the offer of a fix that the file's language does not allow.
func dropUnsafeFixes(findings []rules.Finding) {
	for i, f := range findings {
		if f.Fix == nil {
			continue
		}
		// These are refused without reading the file again.
		dialect := f.Fix.Line.Source.File.Dialect
		if dialect != ini.Embedded && (!f.Fix.Delete || dialect != ini.Nginx) {
			continue
		}
		if _, err := editFor(f.Fix); err != nil {
			findings[i].Fix = nil
		}
	}
}

func isBareNumber(text string) bool {
	unit := strings.TrimLeft(text, "0123456789.,")
	return unit != text && strings.Trim(unit, "bdghikmsBGKM") == ""
}
