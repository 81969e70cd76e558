package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
)

// Directives lists the settings of one version, or one setting through all versions.
func Directives(catalogue show.Catalogue) render.Document {
	target := catalogue.Target
	table := directiveTable(catalogue.Entries, target.PHP.IsZero())
	d := render.Document{Data: table}
	switch {
	case !target.APC.IsZero():
		d.Add(render.Paragraph(fmt.Sprintf("PHP %s with APC %s", target.PHP, target.APC)))
	case !target.PHP.IsZero():
		d.Add(render.Paragraph(fmt.Sprintf("PHP %s with APCu %s", target.PHP, target.APCu)))
	}
	d.Add(table)
	for _, family := range []directives.Family{directives.OPcache, directives.APCu} {
		if target.NewerThanCatalogue(family) {
			d.Add(render.NotesOf(render.Caution, fmt.Sprintf("apctune does not know %s %s. These are the settings of %s.", family.Product(), family.Version(target), family.Newest())))
		}
	}
	return d
}

// directiveTable gives a directive's meaning only in its first row, and where the meaning changes.
func directiveTable(entries []show.Entry, withVersions bool) render.Table {
	const versionsColumn = 1
	row := func(cells ...string) []string {
		if withVersions {
			return cells
		}
		return slices.Delete(cells, versionsColumn, versionsColumn+1)
	}
	table := render.Table{Header: row("name", "versions", "default", "scope", "value", "meaning")}
	for i, e := range entries {
		scope, meaning := string(e.Scope), e.Meaning
		if e.Startup {
			scope = "start-up"
		}
		if i > 0 && entries[i-1].Name == e.Name && entries[i-1].Meaning == meaning {
			meaning = ""
		} else if e.Build != "" {
			meaning += " Builds: " + e.Build + "."
		}
		table.Add(row(e.Name, e.Product+" "+e.Versions, e.Default, scope, valueForm(e), meaning)...)
	}
	return table
}

// valueForm sums up parser, unit and limits: "decimal, MB, at least 8".
func valueForm(e show.Entry) string {
	parts := []string{string(e.Parser)}
	if e.Unit != "" && e.Unit != directives.Count && e.Unit != directives.Level {
		parts = append(parts, string(e.Unit))
	}
	if e.Limits != "" {
		parts = append(parts, e.Limits)
	}
	if e.Clamps {
		parts = append(parts, "clamped")
	}
	return strings.Join(parts, ", ")
}

// ExplainDirective says what a setting means, and what it takes in each version.
func ExplainDirective(directive *show.Directive) render.Document {
	var d render.Document
	d.Add(render.Part(directive.Name))
	table := render.Table{Header: []string{"Versions", "Default", "Takes", "Set in"}}
	for i, r := range directive.Ranges {
		if i == 0 || r.Meaning != directive.Ranges[i-1].Meaning {
			d.Add(render.Paragraph(r.Product + ": " + r.Meaning))
		}
		table.Add(r.Product+" "+r.Versions, r.Default, r.Takes, r.SetIn)
	}
	d.Add(table)
	if len(directive.Rules) > 0 {
		d.Add(render.Paragraph("Rules about it: " + strings.Join(directive.Rules, ", ") + "."))
	}
	return d
}
