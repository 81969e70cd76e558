package lint

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
)

// The names under which remarks about the search are shown beside the rules' findings.
const (
	UnreadRule     = "unread"
	UnreadableRule = "unreadable"
)

// NoteAt gives a remark the form of a finding.
func NoteAt(remark discover.Remark, rule string) rules.Finding {
	return rules.Finding{
		Rule: rule, Severity: rules.Note, File: remark.File, Line: remark.Line, Column: remark.Column, EndColumn: remark.Column + 1,
		Message: remark.Message, Source: remark.Source,
	}
}

// RemarkNamed describes a kind of remark as if it were a rule, since a report shows it like one. It gives nil for any
// other name.
func RemarkNamed(name string) *rules.Rule {
	switch name {
	case UnreadRule:
		return &rules.Rule{
			Name: name, Severity: rules.Note, Title: "The line sets a cache setting, and was not judged",
			Explanation: "The value is computed or unknown, or no file shows how it reaches PHP. Check the line yourself, or give " +
				"its variable with --var. It does not change the exit status.",
			Bad:  rules.Example{Text: "opcache.memory_consumption=${CACHE_MB}"},
			Good: rules.Example{Text: "opcache.memory_consumption=256"},
		}
	case UnreadableRule:
		return &rules.Rule{
			Name: name, Severity: rules.Note, Title: "The file could not be followed",
			Explanation: "The file has a syntax error in its YAML or shell, or it passes a limit. The rest of it is only searched " +
				"for the names of cache settings. Other files are read as usual.",
			Bad:  rules.Example{Text: "-- compose.yaml --\nservices: {php: {image: php:8.4-fpm}"},
			Good: rules.Example{Text: "-- compose.yaml --\nservices: {php: {image: php:8.4-fpm}}"},
		}
	}
	return nil
}

// doubtWhatHangsOnUnread makes a note of each warning that rests on another setting, if a place that was not read
// sets that one.
func doubtWhatHangsOnUnread(findings []rules.Finding, unread []discover.Remark) {
	isUnread := map[string]bool{}
	for _, remark := range unread {
		name, _, _ := strings.Cut(remark.Message, ":")
		isUnread[name] = true
	}
	for i, f := range findings {
		restsOnUnread := func(word string) bool { return word != f.Directive && isUnread[word] }
		if f.Severity == rules.Warning && slices.ContainsFunc(strings.Fields(f.Message), restsOnUnread) {
			findings[i].Severity = rules.Note
		}
	}
}
