package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "operator-in-value",
		Title:    "An unquoted | & ^ ~ or ! turns the value into a number",
		Severity: Error,
		Explanation: "In an ini file these are bit operators, and they read both sides as decimal numbers. The pattern a|b becomes 0, " +
			"the path ~/cache becomes -1, and a hexadecimal number counts as 0.",
		Bad:   Example{Text: "opcache.optimization_level=0x7FFEBFFF & ~0x400"},
		Good:  Example{Text: "opcache.optimization_level=0x7FFEBBFF"},
		basis: oneFile,
		check: checkOperatorInValue,
	})
}

func checkOperatorInValue(p *pass) {
	for _, a := range p.read() {
		if misspelling(a) != accidentalOperator {
			continue
		}
		advice := "put the value in double quotes, and spell paths out in full"
		if a.Directive.Unit != "" {
			advice = "write the result as one number, or write both sides in decimal"
		}
		p.onValue(a, fmt.Sprintf("the value becomes %s, because PHP reads | & ^ ~ and ! as operators", a.Raw), advice)
	}
}
