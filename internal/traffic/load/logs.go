package load

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// readLogs reads each log once, hands its requests to its sites, and keeps those files that have entries.
func (l *loader) readLogs(ctx context.Context) error {
	if len(l.logs) == 0 {
		return nil
	}
	format, err := parseFormat(l.LogFormat)
	if err != nil {
		return err
	}
	var read []*logFile
	var others []string
	for _, log := range l.logs {
		err := l.readLog(ctx, log, format)
		switch {
		case err != nil:
		case log.Entries > 0:
			read = append(read, log)
		case log.Skipped == 0: // a file that was just rotated is empty
		case log.fromFolder:
			others = append(others, log.path)
		default:
			err = notALog(log, l.LogFormat != "")
		}
		if err != nil {
			if err := l.tolerate(ctx, err); err != nil {
				return err
			}
		}
	}
	switch {
	case len(read) == 0 && len(others) > 0:
		return fmt.Errorf("%s: no file in the folder is an access log; if one is, give its format with --log-format", displayNames(l.Logs))
	case len(read) == 0 && len(l.Sites) == 0:
		return fmt.Errorf("%s: the log is empty; if it was just rotated, give the older files too", displayNames(l.Logs))
	case len(others) > 0:
		l.note("These files are not access logs, and were left out: %s.", displayNames(others))
	}
	slices.SortFunc(read, func(a, b *logFile) int {
		return cmp.Or(cmp.Compare(a.First, b.First), cmp.Compare(a.Last, b.Last), cmp.Compare(a.path, b.path))
	})
	l.logs = read
	l.handOut()
	return nil
}

func parseFormat(text string) (*accesslog.Format, error) {
	if text == "" || text == "common" || text == "combined" {
		return nil, nil
	}
	format, err := accesslog.ParseFormat(text)
	if err != nil {
		return nil, fmt.Errorf("--log-format: %w", err)
	}
	return format, nil
}

func (l *loader) readLog(ctx context.Context, log *logFile, format *accesslog.Format) error {
	if log.fromFolder && isOtherFile(ctx, log.path, format) {
		log.Log = &accesslog.Log{Skipped: 1}
		return nil
	}
	options := accesslog.Options{Format: format, Key: keyMaker(reducerFor(log.sites), l.KeepVisits), Fold: foldKey, FoldAfter: l.foldAfter}
	read := func(r io.Reader) (err error) {
		log.Log, err = accesslog.Read(ctx, r, options)
		return err
	}
	if err := l.readFile("--log", log.path, read); err != nil {
		return err
	}
	if fallback, err := parseFormat(log.fallbackFormat); err == nil && fallback != nil && format == nil && log.Skipped > log.Entries {
		return l.readLog(ctx, log, fallback)
	}
	l.foldAfter = max(l.foldAfter-len(log.Keys), leastDistinctURLs)
	return nil
}

// isOtherFile spots the error logs and other files that lie in a folder of access logs.
func isOtherFile(ctx context.Context, path string, format *accesslog.Format) bool {
	start, err := readStart(ctx, path, format)
	if err != nil {
		return !strings.Contains(filepath.Base(path), "access") // reading an access log again reports the error
	}
	return start.Entries < start.Skipped
}

func notALog(log *logFile, hasFormat bool) error {
	cause, advice := "no line is an access-log entry", "if it is an access log, give its format with --log-format"
	switch {
	case strings.Contains(log.FirstSkipped, `"type"`) && strings.Contains(log.FirstSkipped, `"header"`):
		return fmt.Errorf("%s: this is a trace, not an access log; give it with --trace", displayName(log.path))
	case hasFormat:
		cause, advice = "no line fits --log-format", "copy the format from the server's configuration"
	}
	return fmt.Errorf("%s: %s (line %d is %.60q); %s", displayName(log.path), cause, log.FirstSkippedLine, log.FirstSkipped, advice)
}

// describeLogs adds up the files, which are sorted by their first entry.
func (l *loader) describeLogs() workload.Log {
	total := workload.Log{First: l.logs[0].First}
	folded := 0
	for _, log := range l.logs {
		if total.SkippedLines == 0 && log.Skipped > 0 {
			total.FirstSkipped = fmt.Sprintf("%s:%d: %s", displayName(log.path), log.FirstSkippedLine, log.FirstSkipped)
		}
		total.Entries += log.Entries
		total.SkippedLines += log.Skipped
		total.Last = max(total.Last, log.Last)
		total.Formats = append(total.Formats, log.Formats...)
		folded += log.Folded
	}
	slices.Sort(total.Formats)
	total.Formats = slices.Compact(total.Formats)
	if folded > 0 {
		l.note("The log has more than %s different URLs, so %s were each counted as an earlier URL of the same form.",
			words.Count(distinctURLs), words.Counted(folded, "request"))
	}
	for _, s := range l.sites {
		total.Thinned += s.traffic.thinned
	}
	if total.Thinned > 0 {
		l.note("The log is very long, so %s that repeat one of the same second are not replayed. Sizes are not affected, but hits and misses are too low.",
			words.Counted(total.Thinned, "request"))
	}
	l.addSamples(&total)
	if l.KeepVisits {
		keepVisits(&total, l.logs)
	}
	return total
}
