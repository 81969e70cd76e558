package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/lint"
	"github.com/apctune/apctune/internal/render"
	"github.com/apctune/apctune/rules"
)

// Context prints what was assumed about each installation and, if asked, the files that were read for it.
func Context(w io.Writer, result *lint.Result, withFiles bool) {
	for _, installation := range result.Installations {
		var facts []string
		if len(installation.Assumed) > 0 {
			facts = append(facts, "assumed "+strings.Join(installation.Assumed, ", "))
		}
		if installation.Fragment {
			facts = append(facts, "a fragment, so other files may set more")
		}
		if withFiles {
			facts = append(facts, "read "+strings.Join(installation.Files, ", "))
		}
		if facts != nil {
			fmt.Fprintln(w, render.Wrap(render.Safe(installation.Name+": "+strings.Join(facts, "; ")), pageWidth, "  "))
		}
	}
	summary := Summary(result)
	if slices.ContainsFunc(result.Findings, func(f rules.Finding) bool { return f.Fix != nil }) {
		summary += " --diff shows, and --fix applies, the fixes that are certain."
	}
	fmt.Fprintln(w, summary)
}
