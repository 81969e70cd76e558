package lint

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/edit"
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
		change, err := source.File.SetValue(f.Fix.Line.Node, f.Fix.Value)
		if err != nil || slices.ContainsFunc(edits[file], func(other ini.Edit) bool { return other.Span == change.Span }) {
			continue
		}
		if edits[file] == nil {
			plan.Changes = append(plan.Changes, edit.Change{Path: source.Path, Before: source.File.Source})
		}
		edits[file] = append(edits[file], change)
	}
	for i, c := range plan.Changes {
		if plan.Changes[i].After, err = ini.Apply(c.Before, edits[realPath(c.Path)]...); err != nil {
			return nil, fmt.Errorf("cannot fix %s: %w: edit it by hand", c.Path, err)
		}
	}
	return plan, nil
}
