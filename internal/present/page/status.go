package page

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
)

// Status gives the verdict, the findings and the changes, and then the figures. withKeys adds the largest APCu entries.
func Status(report status.Report, withKeys bool) render.Document {
	d := render.Document{Title: "apctune status: " + report.Address}
	d.Add(verdictBlock(report.Result))
	d.Add(render.Findings(pointingToChanges(report.Findings, report.Result)))
	if len(report.Findings) == 0 {
		d.Add(render.Paragraph("No findings."))
	}
	if len(report.Changes) > 0 {
		d.Add(adviceBlocks(report.Result)...)
	}
	d.Add(render.Heading(fmt.Sprintf("PHP %s (%s)", report.Target.PHP, report.Target.SAPI)), render.Paragraph("Read from "+report.Address+" at "+report.Time+"."))
	for _, section := range Sections(report.Status) {
		d.Add(render.Heading(section.Title), section.Figures)
		if section.Missing != "" {
			d.Add(render.Paragraph("No figures: " + section.Missing + "."))
		}
	}
	d.Add(render.More{memoryBySite(report.Sites, 50)}, runningSettings(report.Status), largestScripts(report.OPcache))
	if withKeys {
		d.Add(largestEntries(report.APCu))
	}
	d.Add(append(render.NotesOf(render.Caution, report.Notes...), render.Note{Kind: render.Basis,
		Text: "The figures are PHP's own, from one reading. Code that has not run since the cache was last emptied is not in them."}))
	return d
}

// mainSettings are shown even at their defaults.
var mainSettings = []string{
	"opcache.memory_consumption", "opcache.interned_strings_buffer", "opcache.max_accelerated_files",
	"opcache.validate_timestamps", "opcache.revalidate_freq", "apc.shm_size", "apc.ttl", "realpath_cache_size", "realpath_cache_ttl",
}

func runningSettings(reading *live.Status) render.Table {
	table := render.Table{Header: []string{"Setting", "In force", "From"}}
	for _, setting := range reading.Settings {
		if setting.Origin == live.FromDefault && setting.Ignored == nil && !slices.Contains(mainSettings, setting.Name) {
			continue
		}
		value := setting.Effective
		if d, known := directives.Lookup(setting.Name, reading.Target); known && value == "" {
			value = d.Describe(d.Read(value, reading.Target)) // PHP stores "off" as an empty string
		}
		table.Add(setting.Name, cmp.Or(value, "empty"), originOf(setting))
	}
	return table
}

func originOf(setting live.Setting) string {
	from := string(setting.Origin)
	switch {
	case setting.Origin == live.FromINI && setting.File != "":
		from = fmt.Sprintf("%s:%d", setting.File, setting.Line)
	case setting.Origin == live.FromINI:
		from = "php.ini or conf.d"
	}
	if setting.Ignored != nil {
		from += fmt.Sprintf("; the pool's %s has no effect", *setting.Ignored)
	}
	return from
}

func largestScripts(cache *live.OPcache) render.Table {
	table := render.Table{Header: []string{"Largest scripts", "Size", "Hits"}}
	if cache == nil {
		return table
	}
	for _, script := range cache.Scripts {
		table.Add(script.Path, words.Bytes(script.Bytes), words.Count(script.Hits))
	}
	return table
}

func largestEntries(cache *live.APCu) render.Table {
	table := render.Table{Header: []string{"Largest APCu entries", "Size", "Hits", "TTL"}}
	if cache == nil {
		return table
	}
	for _, entry := range cache.List {
		table.Add(entry.Key, words.Bytes(entry.Bytes), words.Count(entry.Hits), words.Count(entry.TTL))
	}
	return table
}
