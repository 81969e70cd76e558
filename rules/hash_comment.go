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
		Explanation: "Since PHP 7, # is ordinary text. After a value it becomes part of the value, where it hides a size's suffix " +
			"or supplies a false one. Before a name that follows a tab, it leaves the setting active.",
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
			p.onName(a, "this line is not commented out: the tab after # starts a new name, so the setting is active", advice)
		case misspelling(a) != trailingHash:
		case a.Reading.Flaw == "":
			p.onValue(a, fmt.Sprintf("the value is %q, comment included", a.Raw), advice)
		default:
			p.reportFlaw(a, "").Advice = advice
		}
	}
}
