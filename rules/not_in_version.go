package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "not-in-version",
		Title:    "The directive does not exist in this version",
		Severity: Warning,
		Explanation: "It was removed, or it came later, and PHP ignores the line without a message. Where the version is a guess, " +
			"the finding is a note.",
		Flags: "--php 8.2",
		Bad:   Example{Text: "opcache.fast_shutdown=1"},
		Good:  Example{Text: "opcache.enable=1"},
		check: checkNotInVersion,
	})
}

func checkNotInVersion(p *pass) {
	for _, a := range p.absent() {
		family := familyOf(a.Name, p.Target)
		ranges := slices.DeleteFunc(directives.History(a.Name), func(d directives.Directive) bool { return d.Family != family })
		if len(ranges) == 0 {
			continue
		}
		version, product := family.Version(p.Target), family.Product()
		reason, guess := fmt.Sprintf("it came with %s %s", product, ranges[0].Since), p.versionGuessed(family)
		if family == directives.OPcache && !p.Target.PHP.AtLeast("5.5") && p.loader("opcache") != nil {
			continue // PECL had OPcache for older releases
		}
		for _, d := range ranges {
			if !d.Until.IsZero() && version.Compare(d.Until) > 0 {
				reason = fmt.Sprintf("it was removed after %s %s", product, d.Until)
				// APCu 4 does not run on PHP 7.
				guess = guess && (family != directives.APCu || d.Until.AtLeast("5.0") || !p.surelyPHP7())
			} else if p.Target.PHP.Compare(d.NeedsPHP) < 0 {
				reason, guess = "it needs PHP "+d.NeedsPHP.String(), p.guessed("php")
			}
		}
		p.onName(a, fmt.Sprintf("this line does nothing in %s %s: %s", product, version, reason), "remove the line").noteIf(guess)
	}
}

// absent lists the lines that set a directive which some release has and the target lacks.
func (p *pass) absent() []*line {
	return slices.DeleteFunc(slices.Clone(p.settings), func(a *line) bool {
		return a.Reason != directives.NoSuchDirective || len(directives.History(a.Name)) == 0
	})
}

// familyOf tells which family a known name would belong to on the target.
func familyOf(name string, target directives.Target) directives.Family {
	switch {
	case !strings.HasPrefix(name, "apc."):
		return directives.History(name)[0].Family
	case target.APC.IsZero():
		return directives.APCu
	}
	return directives.APC
}

func (p *pass) surelyPHP7() bool { return p.Target.PHP.AtLeast("7.0") && !p.guessed("php") }
