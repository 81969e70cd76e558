package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "value-misread",
		Title:    "PHP reads another value than was meant",
		Severity: Error,
		Fixable:  true,
		Explanation: "A number ends at the first character that is not a digit, so 10,000 is 10, 1.5G is 1G and 64*1024 is 64. A " +
			"leading 0 makes it octal. A switch is on only for on, yes, true or a number other than 0, so \"enabled\" is off. " +
			"Apache's php_flag knows only on and 1.",
		Bad:   Example{Text: "opcache.max_accelerated_files=20,000"},
		Good:  Example{Text: "opcache.max_accelerated_files=20000"},
		basis: oneLine,
		check: checkValueMisread,
	})
}

func checkValueMisread(p *pass) {
	for _, a := range p.flawed(directives.NumberCut, directives.Octal, directives.Overflow, directives.NotANumber, directives.NotASwitch) {
		p.reportFlaw(a, unitHint(a.Directive))
	}
}
