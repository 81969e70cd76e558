package load

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSampleLogsGiveTheirTrueCounts(t *testing.T) {
	const folder = "../../../fixtures/logs"
	index := csv.NewReader(strings.NewReader(string(must(os.ReadFile(filepath.Join(folder, "sources.tsv"))))))
	index.Comma, index.LazyQuotes = '\t', true
	rows := must(index.ReadAll())[1:]
	if files := must(os.ReadDir(folder)); len(rows) != len(files)-1 {
		t.Errorf("sources.tsv has %d rows for %d logs", len(rows), len(files)-1)
	}
	for _, row := range rows {
		file, want := row[0], strings.Join(row[3:7], " ")
		s := Summarize(must(Describe(t.Context(), Inputs{Logs: []string{filepath.Join(folder, file)}})))
		requests := fmt.Sprint(s.PHPRequests)
		if row[4] == "-" { // the log was made without a count of them
			requests = "-"
		}
		if got := fmt.Sprintf("%d %s %s %s", s.LogEntries, requests, *s.First, *s.Last); got != want || s.SkippedLines > 0 {
			t.Errorf("%s: got %s with %d skipped lines, want %s", file, got, s.SkippedLines, want)
		}
	}
}
