package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "variable-unset",
		Title:    "An unset variable would switch a cache feature off",
		Severity: Note,
		Explanation: "A variable that is not set gives an empty value, and an empty switch is off, whatever its default. apctune does " +
			"not judge values that it cannot know: give them with --var or --var-file.",
		Flags: "--php 8.3",
		Bad:   Example{Text: "opcache.enable=${OPCACHE_ON}"},
		Good:  Example{Text: "opcache.enable=${OPCACHE_ON:-1}"},
		check: checkVariableUnset,
	})
}

func checkVariableUnset(p *pass) {
	for _, a := range p.read() {
		onByDefault := a.Directive.Parser == directives.ParseBool && a.Directive.Default == "1"
		if onByDefault && a.Unknown && a.Raw == "" && len(a.Unresolved) > 0 && !a.Node.Value.Placeholder {
			p.onValue(a, fmt.Sprintf("%s is off wherever %s is not set", a.Name, a.Unresolved[0]),
				fmt.Sprintf("set it in every environment, and check its value with --var %s=VALUE", a.Unresolved[0]))
		}
	}
}
