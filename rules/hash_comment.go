package rules

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/ini"
)

func init() {
	register(Rule{
		Name:     "hash-comment",
		Title:    "# does not start a comment",
		Severity: Error,
		Explanation: "Since PHP 7, # is ordinary text in an ini file. After a value it becomes part of the value, and can change what " +
			"a size means. A line that starts with # and a tab is still an active setting.",
		Bad:   Example{Text: "opcache.jit_buffer_size=64M # plenty"},
		Good:  Example{Text: "opcache.jit_buffer_size=64M ; plenty"},
		basis: oneFile,
		check: checkHashComment,
	})
}

func checkHashComment(p *pass) {
	const advice = "start the comment with ; instead"
	for _, a := range p.read() {
		before, _, _ := strings.Cut(a.Source.File.Line(a.NamePlace().Line()), a.Name)
		switch {
		case a.Source.File.Dialect == ini.PHP && strings.HasPrefix(strings.TrimSpace(before), "#"):
			p.onName(a, "this setting is active: # and a tab do not comment it out", advice)
		case misspelling(a) != trailingHash:
		case a.Reading.Flaw == "":
			p.onValue(a, fmt.Sprintf("the comment is part of the value, which is %q", a.Raw), advice)
		default:
			p.reportFlaw(a, "").Advice = advice
		}
	}
}
