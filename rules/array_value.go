package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "array-value",
		Title:    "Brackets make the value an array, which crashes PHP",
		Severity: Error,
		Explanation: "A name followed by [] or [key] builds an array. The caches' directives expect a string, and PHP dies as it " +
			"starts.",
		Bad:   Example{Text: "opcache.blacklist_filename[]=/etc/php/blacklist-a.txt"},
		Good:  Example{Text: "opcache.blacklist_filename=/etc/php/blacklist-*.txt"},
		basis: oneFile,
		check: checkArrayValue,
	})
}

func checkArrayValue(p *pass) {
	for _, a := range p.settings {
		if a.Array && a.Directive != nil && a.Fate == directives.Won && a.Layer.AtStartup() {
			p.onName(a, "PHP will not start: "+a.Name+" cannot be an array", "remove the brackets and give one value")
		}
	}
}
