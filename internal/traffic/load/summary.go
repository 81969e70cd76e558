package load

import (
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
	Seconds      int64          `json:"seconds"` // from the first to the last
	Sizes        workload.Sizes `json:"sizes"`

	Engine workload.Engine `json:"engine"`
	Routes int             `json:"routes"`
	Code
	Low   *Code         `json:"low,omitempty"`
	High  *Code         `json:"high,omitempty"`
	Sites []SiteSummary `json:"sites"` // empty for a single application

	LowerBounds []string `json:"lower_bounds"`
	Notes       []string `json:"notes"`
}

// Code adds up the scripts that a workload's requests load, or all that its routes name if it has no requests.
type Code struct {
	Scripts       int   `json:"scripts"`
	SourceBytes   int64 `json:"source_bytes"`
	CachedBytes   int64 `json:"cached_bytes"` // with linked classes, without interned strings
	InternedBytes int64 `json:"interned_bytes"`
}

// Description is the result of the workload command.
type Description struct {
	Workload Summary        `json:"workload"`
	Routes   []RouteSummary `json:"routes"`
}

// Summarize describes a workload.
func Summarize(w *workload.Workload) Summary {
	s := Summary{
		LogEntries: w.Log.Entries, SkippedLines: w.Log.SkippedLines, FirstSkipped: w.Log.FirstSkipped,
		LogFormats: words.List(w.Log.Formats), UserKeys: len(w.Keys), Sizes: w.Sizes, Engine: w.Header.Engine,
		Routes: len(w.Routes), Notes: words.List(w.Notes), LowerBounds: words.List(w.LowerBounds),
	}
	requested := s.countEvents(w)
	s.PHPRequests += w.Log.Thinned
	s.Code, s.Sites = loadedCode(w, requested), summarizeSites(w, requested)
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
	s.Seconds = int64(last - first)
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
	seen := make([]int, len(w.Files))
	for i, route := range w.Routes {
		if requests != nil && requests[i] == 0 {
			continue
		}
		code.addUnseen(w, route.Files, seen, 1)
	}
	return code
}

func (c *Code) add(file *workload.File) {
	c.Scripts++
	c.SourceBytes += file.SourceBytes
	c.CachedBytes += file.CachedBytes + file.LinkBytes
	c.InternedBytes += file.InternedBytes
}
