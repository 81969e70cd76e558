package load

import (
	"fmt"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// Summary describes a workload. It is the "workload" object of every command that replays one.
type Summary struct {
	LogEntries   int            `json:"log_entries"`
	SkippedLines int            `json:"skipped_lines"`
	FirstSkipped string         `json:"first_skipped,omitempty"`
	LogFormats   []string       `json:"log_formats"`
	PHPRequests  int            `json:"php_requests"`
	UserOps      int            `json:"user_operations"`
	UserKeys     int            `json:"user_keys"`
	Changes      int            `json:"file_changes"`
	Releases     int            `json:"releases"`
	First        *string        `json:"first"` // of the log if there is one, else of the events; null if there are none
	Last         *string        `json:"last"`
	Sizes        workload.Sizes `json:"sizes"`

	Engine workload.Engine `json:"engine"`
	Routes int             `json:"routes"`
	Code
	Low   *Code    `json:"low,omitempty"`
	High  *Code    `json:"high,omitempty"`
	Notes []string `json:"notes"`

	span time.Duration
}

// Code adds up the scripts that a workload's requests load, or all that its routes name if it has no requests.
type Code struct {
	Scripts       int   `json:"scripts"`
	SourceBytes   int64 `json:"source_bytes"`
	CachedBytes   int64 `json:"cached_bytes"` // with linked classes, without interned strings
	InternedBytes int64 `json:"interned_bytes"`
}

// Summarize describes a workload.
func Summarize(w *workload.Workload) Summary {
	s := Summary{
		LogEntries: w.Log.Entries, SkippedLines: w.Log.SkippedLines, FirstSkipped: w.Log.FirstSkipped,
		LogFormats: words.List(w.Log.Formats), UserKeys: len(w.Keys), Sizes: w.Sizes, Engine: w.Header.Engine,
		Routes: len(w.Routes), Notes: words.List(w.Notes),
	}
	requested := s.countEvents(w)
	s.Code = loadedCode(w, requested)
	if w.Low != nil && w.High != nil {
		s.Low, s.High = new(boundCode(w.Low)), new(boundCode(w.High))
	}
	if w.Log.Entries > 0 {
		s.setPeriod(w.Log.First, w.Log.Last)
	} else if len(w.Events) > 0 {
		s.setPeriod(w.Events[0].Time, w.Events[len(w.Events)-1].Time)
		if w.Low != nil { // an estimate without a log has made-up dates
			s.First, s.Last = nil, nil
		}
	}
	return s
}

func (s *Summary) setPeriod(first, last uint32) {
	s.First, s.Last = new(words.Time(int64(first))), new(words.Time(int64(last)))
	s.span = time.Duration(last-first) * time.Second
}

// countEvents returns the number of requests for each route.
func (s *Summary) countEvents(w *workload.Workload) []int {
	requests := make([]int, len(w.Routes))
	for _, event := range w.Events {
		switch event.Kind {
		case workload.Request:
			s.PHPRequests++
			requests[event.ID]++
		case workload.Get, workload.Store, workload.Delete:
			s.UserOps++
		case workload.Change:
			s.Changes++
		case workload.Release:
			s.Releases++
		}
	}
	if s.PHPRequests == 0 {
		return nil
	}
	return requests
}

func boundCode(w *workload.Workload) Code { return loadedCode(w, new(Summary).countEvents(w)) }

func loadedCode(w *workload.Workload, requests []int) (code Code) {
	seen := make([]bool, len(w.Files))
	for i, route := range w.Routes {
		if requests != nil && requests[i] == 0 {
			continue
		}
		for _, id := range route.Files {
			if !seen[id] {
				seen[id] = true
				code.add(&w.Files[id])
			}
		}
	}
	return code
}

func (c *Code) add(file *workload.File) {
	c.Scripts++
	c.SourceBytes += file.SourceBytes
	c.CachedBytes += file.CachedBytes + file.LinkBytes
	c.InternedBytes += file.InternedBytes
}

// Fact is one labelled part of a summary.
type Fact struct{ Label, Text string }

// Facts describes the traffic and the code, in text that is not yet safe for a terminal.
func (s Summary) Facts() []Fact {
	facts := []Fact{{"Workload", s.traffic()}}
	if s.LogEntries > 0 {
		facts = append(facts, Fact{"Log", fmt.Sprintf("%s (%s)", words.Counted(s.LogEntries, "entry"), strings.Join(s.LogFormats, "; "))})
	}
	if s.SkippedLines > 0 {
		facts = append(facts, Fact{"Skipped", words.Counted(s.SkippedLines, "unreadable line") + ", the first at " + s.FirstSkipped})
	}
	if s.Scripts > 0 {
		facts = append(facts, Fact{"Code", s.code()})
	}
	return facts
}

// Omissions tells of the log lines that were left out, if there are any.
func (s Summary) Omissions() []string {
	if s.SkippedLines == 0 {
		return nil
	}
	return []string{words.Counted(s.SkippedLines, "line") + " of the log could not be read, the first at " + s.FirstSkipped}
}

// Lines gives the facts and then the notes, as unwrapped lines that are safe for a terminal.
func (s Summary) Lines() (lines []string) {
	facts := s.Facts()
	for _, note := range s.Notes {
		facts = append(facts, Fact{"Note", note})
	}
	for _, fact := range facts {
		lines = append(lines, fmt.Sprintf("%-10s%s", fact.Label+":", words.Safe(fact.Text)))
	}
	return lines
}

func (s Summary) traffic() string {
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
	if s.span > 0 {
		text += " in " + words.Duration(s.span)
	}
	if s.First != nil {
		text += ", from " + *s.First
	}
	return text
}

func (s Summary) code() string {
	text := fmt.Sprintf("%s, %s compiled (%s", words.Counted(s.Scripts, "script"), words.Bytes(s.CachedBytes), s.Sizes)
	if s.Low != nil {
		text += fmt.Sprintf("; range %s to %s", words.Bytes(s.Low.CachedBytes), words.Bytes(s.High.CachedBytes))
	}
	return text + ")"
}
