package page

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/internal/config/migrate"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

// Migrate gives the new settings, and accounts for each old one.
func Migrate(result migrate.Result) render.Document {
	d := render.Document{Title: "Migration from " + strings.Join(result.Accelerators, " and ")}
	d.Add(render.Verdict{
		Text:    fmt.Sprintf("%s for PHP %s and APCu %s.", words.Counted(len(result.Settings), "new setting"), result.Target.PHP, result.Target.APCu),
		Details: []string{migrate.NextSteps},
	})
	var code render.Code
	carried := render.Table{Header: []string{"Old", "New", "What changes"}}
	for _, s := range result.Settings {
		code = append(code, s.INI())
		carried.Add(s.From.Name+"="+s.From.Value, s.INI(), s.Comment)
	}
	d.Add(code, carried)
	if len(result.Dropped) > 0 {
		dropped := render.Table{Header: []string{"Old", "Why"}}
		for _, old := range result.Dropped {
			dropped.Add(old.Name+"="+old.Value, old.Reason)
		}
		d.Add(render.Heading("Not carried over"), dropped)
	}
	if len(result.Blacklist) > 0 {
		d.Add(render.Heading("Exclusions"), render.Paragraph("Check these lines, save them in a file, and name that file in opcache.blacklist_filename."), render.Code(result.Blacklist))
	}
	return d
}
