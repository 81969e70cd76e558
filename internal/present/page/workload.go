package page

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
)

// Workload shows what was understood of the logs, traces and document roots.
func Workload(result load.Description) render.Document {
	summary := result.Workload
	doc := render.Document{Title: "Workload"}
	doc.Add(WorkloadFigures(summary))
	if len(summary.LowerBounds) > 0 {
		doc.Add(render.Heading("The real need may be larger"), render.List(summary.LowerBounds))
	}
	if len(summary.Sites) > 0 {
		doc.Add(render.Heading("Sites"), WorkloadSites(summary))
	}
	doc.Add(workloadRoutes(result.Routes)...)
	notes := slices.DeleteFunc(slices.Clone(summary.Notes), func(note string) bool { return slices.Contains(summary.LowerBounds, note) })
	doc.Add(render.NotesOf(render.Caution, notes...))
	return doc
}

// WorkloadFigures describes the traffic, the log and the code, a line each.
func WorkloadFigures(s load.Summary) render.Figures {
	figures := render.Figures{{Label: "Workload", Value: workloadTraffic(s)}}
	if s.LogEntries > 0 {
		value := fmt.Sprintf("%s (%s)", words.Counted(s.LogEntries, "entry"), strings.Join(s.LogFormats, "; "))
		figures = append(figures, render.Figure{Label: "Log", Value: value})
	}
	if s.SkippedLines > 0 {
		value := words.Counted(s.SkippedLines, "unreadable line") + ", the first at " + s.FirstSkipped
		figures = append(figures, render.Figure{Label: "Skipped", Value: value})
	}
	if s.Scripts > 0 {
		figures = append(figures, render.Figure{Label: "Code", Value: workloadCode(s)})
	}
	return figures
}

// WorkloadSites shows what each site takes. It has no rows for a single application.
func WorkloadSites(s load.Summary) render.Table {
	table := render.Table{Header: []string{"Site", "Requests", "Scripts", "Compiled", "Strings"}}
	for _, site := range s.Sites {
		table.Add(site.Name, words.Count(site.Requests), words.Count(site.Scripts), words.Bytes(site.CachedBytes), words.Bytes(site.InternedBytes))
	}
	return table
}

func workloadTraffic(s load.Summary) string {
	var parts []string
	if s.PHPRequests > 0 || s.UserOps == 0 {
		parts = append(parts, words.Counted(s.PHPRequests, "PHP request"))
	}
	if s.UserOps > 0 {
		parts = append(parts, words.Counted(s.UserOps, "user-cache operation")+" on "+words.Counted(s.UserKeys, "key"))
	}
	if s.Changes > 0 {
		parts = append(parts, words.Counted(s.Changes, "file change"))
	}
	if s.Releases > 0 {
		parts = append(parts, words.Counted(s.Releases, "release"))
	}
	text := strings.Join(parts, ", ")
	if s.Seconds > 0 {
		text += " in " + words.Duration(time.Duration(s.Seconds)*time.Second)
	}
	if s.First != nil {
		text += ", from " + *s.First
	}
	return text
}

func workloadCode(s load.Summary) string {
	text := fmt.Sprintf("%s, %s compiled (%s", words.Counted(s.Scripts, "script"), words.Bytes(s.CachedBytes), s.Sizes)
	if s.Low != nil {
		text += fmt.Sprintf("; range %s to %s", words.Bytes(s.Low.CachedBytes), words.Bytes(s.High.CachedBytes))
	}
	return text + ")"
}

func workloadRoutes(routes []load.RouteSummary) []render.Block {
	const shownRoutes = 10
	if len(routes) == 0 {
		return nil
	}
	table := render.Table{Header: []string{"Route", "Requests", "Scripts", "Compiled"}}
	for _, route := range routes[:min(len(routes), shownRoutes)] {
		name := route.Host + route.URL
		if route.Site != "" {
			name = route.Site + ": " + name
		}
		table.Add(fmt.Sprintf("%.70s", name), words.Count(route.Requests), words.Count(route.Scripts), words.Bytes(route.CachedBytes))
	}
	blocks := []render.Block{render.Heading("Most requested routes"), table}
	if len(routes) > shownRoutes {
		blocks = append(blocks, render.Paragraph(fmt.Sprintf("--format json lists all %s routes.", words.Count(len(routes)))))
	}
	return blocks
}
