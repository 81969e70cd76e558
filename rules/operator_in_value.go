package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "operator-in-value",
		Title:    "An unquoted | & ^ ~ or ! turns the value into a number",
		Severity: Error,
		Explanation: "These are bit operators in an ini file, and they read their operands as decimal numbers. A pattern a|b " +
			"becomes 0, the path ~/cache becomes -1, and a hexadecimal mask counts as 0.",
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
			advice = "work the number out, or write the operands in decimal"
		}
		p.onValue(a, fmt.Sprintf("PHP calculates with this text, and the value becomes %s", a.Raw), advice)
	}
}
