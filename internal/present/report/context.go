package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// Context prints what was assumed about each installation and, if asked, the files that were read for it.
func Context(w io.Writer, result *lint.Result, withFiles bool) {
	for _, installation := range result.Installations {
		if len(installation.Assumed) == 0 && !installation.Fragment && !withFiles {
			continue
		}
		title := installation.Name
		if installation.Fragment {
			title += " (a fragment: other files may set more)"
		}
		fmt.Fprintln(w, words.Safe(title))
		writeList(w, "assumed", installation.Assumed)
		if withFiles {
			writeList(w, "read", installation.Files)
		}
	}
	summary := Summary(result)
	if slices.ContainsFunc(result.Findings, func(f rules.Finding) bool { return f.Fix != nil }) {
		summary += " --diff shows, and --fix applies, the fixes that are certain."
	}
	fmt.Fprintln(w, summary)
}

// writeList fills lines with items, and breaks only between them.
func writeList(w io.Writer, label string, items []string) {
	line := fmt.Sprintf("  %-7s", label)
	for i, item := range items {
		if i > 0 && len(line)+len(item) > pageWidth {
			fmt.Fprintln(w, line)
			line = fmt.Sprintf("  %-7s", "")
		}
		line += " " + words.Safe(item) + ","
	}
	if len(items) > 0 {
		fmt.Fprintln(w, strings.TrimSuffix(line, ","))
	}
}
