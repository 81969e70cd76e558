package rules

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "invisible-character",
		Title:    "The line holds an invisible character or a curly quote",
		Severity: Error,
		Fixable:  true,
		Explanation: "Text that is copied from a web page can hold non-breaking spaces, zero-width characters and curly quotes. PHP " +
			"keeps them. In a name they make PHP ignore the line, and in a value they change the value. A space inside a " +
			"pool's php_value[...] does the same.",
		Bad:   Example{Text: "opcache.memory_consumption=“256”"},
		Good:  Example{Text: `opcache.memory_consumption="256"`},
		basis: oneLine,
		check: checkInvisibleCharacter,
	})
}

func checkInvisibleCharacter(p *pass) {
	for _, a := range p.Assignments {
		if name := visibleName(a.Name); name != a.Name && a.Fate != directives.Lost && isCacheOrLoader(name) {
			p.report(a.NamePlace(), name, fmt.Sprintf("this line does nothing: its name has a hidden character: %+q", a.Name), "type the name and the spaces around it again")
		}
	}
	for _, a := range p.read() {
		switch {
		case misspelling(a) != hiddenCharacter:
		case a.Reading.Flaw == "":
			p.onValue(a, fmt.Sprintf("the value is %+q", a.Raw), retype(a.Raw))
		default:
			p.reportFlaw(a, retype(a.Raw))
		}
	}
}

func isCacheOrLoader(name string) bool {
	return directives.IsCacheName(name) || name == "extension" || name == "zend_extension"
}

func visibleName(name string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if isDeceptive(r) || r == unicode.ReplacementChar { // such as a non-breaking space in Latin-1
			return -1
		}
		return r
	}, name))
}

func retype(raw string) string {
	odd := []rune(raw[strings.IndexFunc(raw, isDeceptive):])[0]
	if unicode.IsPunct(odd) {
		return fmt.Sprintf(`PHP does not take %c as a quote, only " and '`, odd)
	}
	return fmt.Sprintf("remove the invisible character %U", odd)
}
