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
		Title:    "The setting does not exist in this version",
		Severity: Warning,
		Fixable:  true,
		Explanation: "The setting was removed, or it came in a later version. PHP ignores the line without a message. It is a note " +
			"if the version is a guess, or if PHP does what the line asks anyway, as with opcache.fast_shutdown=1 in an ini file.",
		Flags: "--php 8.2",
		Bad:   Example{Text: "opcache.load_comments=0"},
		Good:  Example{Text: "opcache.enable=1"},
		check: checkNotInVersion,
	})
}

func checkNotInVersion(p *pass) {
	for _, a := range p.absent() {
		family := familyOf(a.Name, p.Target)
		ranges := slices.DeleteFunc(directives.History(a.Name), func(d directives.Directive) bool { return d.Family != family })
		fromPECL := family == directives.OPcache && !p.Target.PHP.AtLeast("5.5") && p.loader("opcache") != nil
		if len(ranges) == 0 || fromPECL {
			continue
		}
		version := family.Version(p.Target)
		dead := fmt.Sprintf("this line does nothing in %s %s: ", family.Product(), version)
		if last := ranges[len(ranges)-1]; !last.Until.IsZero() && version.Compare(last.Until) > 0 {
			p.reportRemoved(a, last, dead)
		} else {
			p.reportTooNew(a, ranges, dead)
		}
	}
}

// reportRemoved reports a line for a setting that is gone. last is the setting as it was before that.
func (p *pass) reportRemoved(a *line, last directives.Directive, dead string) {
	message := fmt.Sprintf("%s%s was removed after %s %s", dead, a.Name, last.Family.Product(), last.Until)
	guess := p.versionGuessed(last.Family)
	if last.Family == directives.APCu && !last.Until.AtLeast("5.0") && p.surelyPHP7() {
		guess = false // APCu 4 does not run on PHP 7
	}
	// These two never changed what a script does. For the others, PHP kept the behaviour of the default.
	withoutEffect := a.Name == "opcache.fast_shutdown" || a.Name == "opcache.inherited_hack"
	asked := last.Read(a.Raw, p.Target)
	if withoutEffect || !a.Unknown && asked.Flaw == "" && sameValue(&last, asked, last.Read(last.Default, p.Target)) {
		inPool := a.Layer == directives.LayerPool && !guess
		if inPool {
			message += ", and FPM logs an error for it as each worker starts"
		}
		p.onName(a, message, "remove the line; PHP works the same without it").noteIf(!inPool).deleteIf(withoutEffect || !guess, a)
		return
	}
	if a.Name == "apc.shm_segments" {
		guess = false // the releases that have it ignore it too
	}
	p.onName(a, message, "remove the line").noteIf(guess || a.Unknown)
}

// reportTooNew reports a line for a setting that a later version brings. The file may also serve that version, so
// there is no fix.
func (p *pass) reportTooNew(a *line, ranges []directives.Directive, dead string) {
	family := ranges[0].Family
	version := family.Version(p.Target)
	first := ranges[max(slices.IndexFunc(ranges, func(d directives.Directive) bool { return d.Since.Compare(version) > 0 }), 0)]
	needs, guess := fmt.Sprintf("%s %s", family.Product(), first.Since), p.versionGuessed(family)
	if p.Target.PHP.Compare(first.NeedsPHP) < 0 {
		needs, guess = "PHP "+first.NeedsPHP.String(), p.guessed("php")
	}
	asksForNothing := slices.Contains([]string{"", "0", "off", "disable"}, strings.ToLower(a.Raw))
	p.onName(a, dead+a.Name+" needs "+needs+" or later", "remove the line, or upgrade").noteIf(guess || asksForNothing)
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
