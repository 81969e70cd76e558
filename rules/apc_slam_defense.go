package rules

import (
	"fmt"
	"unicode"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-slam-defense",
		Title:    "apc.slam_defense makes stores fail",
		Severity: Warning,
		Explanation: "In APCu, and in APC from 3.1.4, a store fails if another process has just stored the same key. Both have " +
			"computed the value by then, so no work is saved. In APC 3.0 the value was the percentage of scripts not to " +
			"cache. Such a number now means on.",
		Bad:   Example{Text: "apc.slam_defense=1"},
		Good:  Example{Text: "apc.slam_defense=0"},
		check: checkAPCSlamDefense,
	})
}

const apcSlamDefense = "apc.slam_defense"

func checkAPCSlamDefense(p *pass) {
	for _, a := range p.nonZero(apcSlamDefense) {
		message := "a store returns false when another worker has stored that key in the same second"
		switch apc := p.Target.APC; {
		case p.usesQueryCache():
		case a.Directive.Parser != directives.ParseBool:
			p.onValue(a, fmt.Sprintf("%d%% of misses do not cache their script", a.Reading.Int), "write 0: apc.write_lock does this job").
				noteIf(!p.Values().Bool("apc.write_lock"))
		case len(a.Raw) > 1 && unicode.IsDigit(rune(a.Raw[1])):
			p.onValue(a, "any number means on, not a percentage, so "+message, "write 0")
		case !apc.IsZero() && apc.AtMost("3.1.7"):
			p.onValue(a, message+", and logs a warning", "write 0")
		case apc.IsZero() && p.Target.APCu.AtMost("5.1.12"): // it never fired there
		default:
			p.onValue(a, message, "write 0")
		}
	}
}
