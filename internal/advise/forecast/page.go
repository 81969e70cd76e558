package forecast

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
)

const pageWidth = 100

// page writes the same parts as text or as Markdown.
type page struct {
	w      io.Writer
	format render.Format
}

func (p page) heading(text string) {
	if p.format == render.FormatMarkdown {
		text = "### " + text
	}
	fmt.Fprintf(p.w, "\n%s\n", text)
}

func (p page) line(bullet, text string) {
	if p.format == render.FormatMarkdown {
		fmt.Fprintf(p.w, "- %s\n", render.Markdown(text))
		return
	}
	fmt.Fprintln(p.w, words.Wrap(bullet+words.Safe(text), pageWidth, "  "))
}

// verbatim is an indented block, which Markdown too takes literally.
func (p page) verbatim(lines []string) {
	fmt.Fprintln(p.w)
	for _, line := range lines {
		fmt.Fprintf(p.w, "    %s\n", words.Safe(line))
	}
}

func (p page) table(table render.Table) error {
	fmt.Fprintln(p.w)
	return table.Write(p.w, p.format)
}

// Subject names the caches and their versions.
func (s *Session) Subject() string { return describe(s.Target, s.Simulator.Engines(s.Target)...) }

func (b Basis) writeInputs(p page) {
	s := b.session
	settings := "default settings"
	if len(s.Ini) > 0 {
		settings = "settings from " + strings.Join(s.Ini, ", ")
	}
	for _, setting := range s.Set {
		settings += fmt.Sprintf(", %s=%s", setting.Name, setting.Value)
	}
	p.line("", fmt.Sprintf("Target: %s, with %s", s.Subject(), settings))
	figures := b.Workload
	figures.Notes = nil // they follow the results
	for _, line := range figures.Lines() {
		p.line("", line)
	}
}

func (b Basis) writeNotes(p page, notes []string) {
	notes = slices.Concat(b.Workload.Notes, notes)
	if len(notes) > 0 {
		p.heading("Notes")
	}
	for i, note := range notes {
		if !slices.Contains(notes[:i], note) {
			p.line("- ", note)
		}
	}
}

// writeCSV gives plain numbers under their JSON names. The columns do not depend on the engine.
func (s *Session) writeCSV(w io.Writer, settings []string, outcomes []Outcome) error {
	table := render.Table{Header: slices.Concat([]string{"name"}, settings, strings.Fields(`sizes verdict healthy hit_ratio hits misses
		cache_full cache_full_low cache_full_high failed_stores entries used_bytes free_bytes oom_restarts hash_restarts seconds_full
		user_hits user_misses user_cache_full user_store_failures miss_cpu_seconds`))}
	for _, o := range outcomes {
		row := []string{o.Name}
		for _, name := range settings {
			row = append(row, o.Settings[name])
		}
		if o.OPcacheCounters == nil {
			o.OPcacheCounters = &simulate.OPcacheCounters{}
		}
		if o.UserCounters == nil {
			o.UserCounters = &simulate.UserCounters{}
		}
		row = append(row, string(s.Summary.Sizes), o.Verdict, strconv.FormatBool(o.Healthy), strconv.FormatFloat(o.HitRatio, 'f', 6, 64))
		for _, n := range []int64{o.Hits, o.Misses, o.CacheFull, o.CacheFullRange[0], o.CacheFullRange[1], o.FailedStores, int64(o.Entries),
			o.UsedBytes, o.FreeBytes, o.OOMRestarts, o.HashRestarts, o.SecondsFull, o.UserHits, o.UserMisses, o.UserCacheFull, o.UserStoreFailures} {
			row = append(row, strconv.FormatInt(n, 10))
		}
		table.Add(append(row, strconv.FormatFloat(o.MissCPUSeconds, 'f', 3, 64))...)
	}
	return table.Write(w, render.FormatCSV)
}
