package report

import (
	"fmt"
	"io"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/present/render"
)

func writeMarkdown(w io.Writer, result *lint.Result) error {
	fmt.Fprintf(w, "### apctune lint\n\n%s\n", Summary(result))
	if len(result.Findings) == 0 {
		return nil
	}
	table := render.Table{Header: []string{"Severity", "Place", "Finding", "What to do", "Rule"}}
	for _, f := range result.Findings {
		table.Add(f.Severity.String(), place(f), f.Message, f.Advice, f.Rule)
	}
	fmt.Fprintln(w)
	return table.Write(w, render.FormatMarkdown)
}
