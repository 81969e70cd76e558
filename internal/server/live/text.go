package live

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

const textWidth = 100

// WriteText prints the figures, the settings that matter or have been set, and any lists.
func (s *Status) WriteText(w io.Writer) error {
	fmt.Fprintf(w, "PHP %s (%s) at %s, %s\n", s.Target.PHP, s.Target.SAPI, words.Safe(s.Address), s.Time)
	sections := s.Sections()
	valueWidth := 0
	for _, section := range sections {
		for _, figure := range section.Figures {
			valueWidth = max(valueWidth, len(figure.Value))
		}
	}
	for _, section := range sections {
		fmt.Fprintf(w, "\n%s\n", section.Title)
		if section.Missing != "" {
			fmt.Fprintln(w, words.Wrap("  No figures: "+words.Safe(section.Missing), textWidth, "  "))
		}
		for _, figure := range section.Figures {
			fmt.Fprintf(w, "  %-18s  %-*s  %s\n", figure.Name, valueWidth, figure.Value, figure.Meaning)
		}
	}
	for _, table := range []render.Table{s.settingsTable(), s.scriptsTable(), s.entriesTable()} {
		if len(table.Rows) > 0 {
			fmt.Fprintln(w)
			if err := table.Write(w, render.FormatText); err != nil {
				return err
			}
		}
	}
	for _, note := range s.Notes {
		fmt.Fprintf(w, "\n%s\n", words.Wrap("Note: "+words.Safe(note), textWidth, "      "))
	}
	return nil
}

func (s *Status) settingsTable() render.Table {
	always := []string{
		"opcache.memory_consumption", "opcache.interned_strings_buffer", "opcache.max_accelerated_files",
		"opcache.validate_timestamps", "opcache.revalidate_freq", "apc.shm_size", "apc.ttl", "realpath_cache_size", "realpath_cache_ttl",
	}
	table := render.Table{Header: []string{"Setting", "In force", "From"}}
	for _, setting := range s.Settings {
		if setting.Origin == FromDefault && setting.Ignored == nil && !slices.Contains(always, setting.Name) {
			continue
		}
		from := string(setting.Origin)
		if setting.Ignored != nil {
			from += fmt.Sprintf("; the pool's %s has no effect", *setting.Ignored)
		}
		value := setting.Effective
		if d, known := directives.Lookup(setting.Name, s.Target); known && value == "" {
			value = d.Describe(d.Read(value, s.Target)) // PHP stores "off" as an empty string
		}
		table.Add(setting.Name, cmp.Or(value, "empty"), from)
	}
	return table
}

func (s *Status) scriptsTable() render.Table {
	table := render.Table{Header: []string{"Largest scripts", "Size", "Hits"}}
	if s.OPcache != nil {
		for _, script := range s.OPcache.Scripts {
			table.Add(script.Path, words.Bytes(script.Bytes), words.Count(script.Hits))
		}
	}
	return table
}

func (s *Status) entriesTable() render.Table {
	table := render.Table{Header: []string{"Largest APCu entries", "Size", "Hits", "TTL"}}
	if s.APCu != nil {
		for _, entry := range s.APCu.List {
			table.Add(entry.Key, words.Bytes(entry.Bytes), words.Count(entry.Hits), words.Count(entry.TTL))
		}
	}
	return table
}

// KeepLargest cuts the lists of scripts and entries down to n each.
func (s *Status) KeepLargest(n int) {
	if s.OPcache != nil {
		s.OPcache.Scripts = largest(s.OPcache.Scripts, n, func(script Script) int64 { return script.Bytes })
	}
	if s.APCu != nil {
		s.APCu.List = largest(s.APCu.List, n, func(entry Entry) int64 { return entry.Bytes })
	}
}

func largest[T any](items []T, n int, size func(T) int64) []T {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(size(b), size(a)) })
	return items[:min(n, len(items))]
}
