package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives/filters"
)

func init() {
	register(Rule{
		Name:     "apc-filters",
		Title:    "apc.filters does not match what it seems to",
		Severity: Error,
		Explanation: "APC splits the value at every comma and keeps the spaces. Each item is a regular expression without delimiters: " +
			"PCRE from APC 3.1.1, POSIX before. One bad pattern switches all filters off, and an empty one matches every " +
			"file. From 3.1.1 a + pattern wins over any - pattern.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad:   Example{Text: `apc.filters="/cache/,,/tmp/"`},
		Good:  Example{Text: `apc.filters="/cache/,/tmp/"`},
		check: checkAPCFilters,
	})
}

func checkAPCFilters(p *pass) {
	for _, a := range p.inForce("apc.filters") {
		if problems := filters.Parse(a.Raw, p.Target.APC).Problems; len(problems) > 0 {
			message, advice := describeFilter(problems[0])
			p.onValue(a, message, advice).warningIf(problems[0].Kind == filters.Ineffective)
		}
	}
}

func describeFilter(problem filters.Problem) (message, advice string) {
	item := `"` + problem.Item + `"`
	switch problem.Kind {
	case filters.Invalid:
		return fmt.Sprintf("all filters are off, because %s is not a valid pattern (%s)", item, problem.Reason), `write a regular expression, such as \.tpl\.php$`
	case filters.MatchesAll:
		if problem.Item == "" {
			item = "an empty item"
		}
		return item + " matches every file", "remove the extra comma or |"
	case filters.CutAtComma:
		return item + " is cut in two at its comma", "write it without a comma, which cannot be escaped"
	case filters.Padded:
		return "the space in " + item + " is part of the pattern", "remove the spaces around the commas"
	case filters.Delimited:
		return "the delimiters of " + item + " are matched as text", "leave them out, and write (?i) for the modifier i"
	case filters.SignAsText:
		return "APC 2 reads the + or - in " + item + " as part of the pattern", "remove it: in APC 2 every match excludes a file"
	case filters.PerlEscape:
		return "before APC 3.1.1 patterns are POSIX, where the escape in " + item + " is a plain letter", "write a class such as [0-9]"
	default:
		return fmt.Sprintf(`%s excludes nothing, because "%s" matches the same files and wins`, item, problem.Reason), "make the + pattern match fewer files"
	}
}
