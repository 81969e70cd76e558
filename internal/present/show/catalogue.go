package show

import (
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
)

// entry is a directive over one range of versions, as JSON has it.
type entry struct {
	Name     string            `json:"name"`
	Product  string            `json:"product"`
	Versions string            `json:"versions"`
	Default  string            `json:"default"`
	Scope    directives.Scope  `json:"scope"`
	Startup  bool              `json:"startup_only"`
	Parser   directives.Parser `json:"parser"`
	Unit     directives.Unit   `json:"unit"`
	Limits   string            `json:"limits"`
	Meaning  string            `json:"meaning"`
}

// Catalogue lists the directives of a target.
func Catalogue(w io.Writer, target directives.Target, format render.Format) error {
	target = target.Completed()
	if format == render.FormatText {
		fmt.Fprintf(w, "PHP %s with %s\n\n", target.PHP, userCache(target))
	}
	return writeDirectives(w, directives.For(target), format, false)
}

func userCache(target directives.Target) string {
	if target.APC.IsZero() {
		return "APCu " + target.APCu.String()
	}
	return "APC " + target.APC.String()
}

// History lists one directive through all versions.
func History(w io.Writer, name string, target directives.Target, format render.Format) error {
	history := directives.History(name)
	if len(history) == 0 {
		_, err := directives.Defaults(target).With(name, "")
		return err
	}
	return writeDirectives(w, history, format, true)
}

// Reference writes the manual's page of all directives.
func Reference(w io.Writer) error {
	fmt.Fprint(w, `# Directives

Generated from `+"`directives/catalogue/` by `go test ./internal/present/show -update`"+`. A row covers the versions in which a
directive does not change; a further row gives a meaning only if that changes. [configuration.md](configuration.md)
explains the scopes and parsers. A value outside the limits leaves the default in force, unless it is clamped.
`)
	titles := map[directives.Family]string{
		directives.OPcache: "OPcache", directives.Realpath: "Realpath cache", directives.APCu: "APCu",
		directives.APC: "APC", directives.QueryCache: "mysqlnd_qc",
	}
	for _, family := range directives.Families() {
		var members []directives.Directive
		for _, d := range directives.All() {
			if d.Family == family {
				members = append(members, d)
			}
		}
		fmt.Fprintf(w, "\n## %s\n\n", titles[family])
		if err := writeDirectives(w, members, render.FormatMarkdown, true); err != nil {
			return err
		}
	}
	return nil
}

func writeDirectives(w io.Writer, list []directives.Directive, format render.Format, byVersion bool) error {
	var entries []entry
	table := render.Table{Header: []string{"name", "default", "scope", "value", "meaning"}}
	if byVersion {
		table.Header = []string{"name", "versions", "default", "scope", "value", "meaning"}
	}
	for i, d := range list {
		entries = append(entries, entry{d.Name, d.Family.Product(), d.Versions(), d.Default, d.Scope, d.StartupOnly, d.Parser, d.Unit, d.Limits(), d.Meaning})
		scope, meaning := string(d.Scope), d.Meaning
		if d.StartupOnly {
			scope = "start-up"
		}
		if i > 0 && list[i-1].Name == d.Name && list[i-1].Meaning == meaning {
			meaning = ""
		} else if d.Build != "" {
			meaning += " Builds: " + d.Build + "."
		}
		if byVersion {
			table.Add(d.Name, d.Family.Product()+" "+d.Versions(), d.Default, scope, valueForm(d), meaning)
		} else {
			table.Add(d.Name, d.Default, scope, valueForm(d), meaning)
		}
	}
	if format == render.FormatJSON {
		return render.JSON(w, struct {
			Directives []entry `json:"directives"`
		}{entries})
	}
	return table.Write(w, format)
}

// valueForm sums up parser, unit and limits: "decimal, MB, at least 8".
func valueForm(d directives.Directive) string {
	parts := []string{string(d.Parser)}
	if d.Unit != "" && d.Unit != directives.Count && d.Unit != directives.Level {
		parts = append(parts, string(d.Unit))
	}
	if d.Limits() != "" {
		parts = append(parts, d.Limits())
	}
	if d.Clamps {
		parts = append(parts, "clamped")
	}
	return strings.Join(parts, ", ")
}
