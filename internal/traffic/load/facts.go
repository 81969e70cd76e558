package load

import (
	"fmt"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/words"
)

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
	if s.Seconds > 0 {
		text += " in " + words.Duration(time.Duration(s.Seconds)*time.Second)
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
