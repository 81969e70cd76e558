package rules

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// line is the name that the rules use for one line's attempt to set something.
type line = directives.Assignment

// pass is one run of the rules over an installation.
type pass struct {
	*directives.Config
	in  Input
	app app

	// settings holds the lines that name one of the caches' directives, whether the target has it or not.
	settings []*line
	// won holds those of them that the target has, and that are in force somewhere.
	won        []*line
	views      map[viewKey]*directives.View
	extensions map[string][]*line
	trapped    map[*ini.Node]bool
	comments   map[fileLine][]ignoreComment
	// followsSymlink is computed once, as many lines can ask.
	followsSymlink func() bool

	rule     *Rule
	findings []*Finding
}

type viewKey struct {
	layer directives.Layer
	name  string
}

func newPass(in Input) *pass {
	p := &pass{Config: in.Config, in: in, app: appNamed(in.Config.Target.App), views: map[viewKey]*directives.View{}}
	for _, a := range p.Assignments {
		if directives.IsCacheName(a.Name) {
			p.settings = append(p.settings, a)
		}
		if a.Directive != nil && a.Fate == directives.Won {
			p.won = append(p.won, a)
		}
	}
	for _, view := range p.Views {
		p.views[viewKey{view.Layer, view.Name}] = view
	}
	p.extensions = loadedExtensions(p.Assignments)
	p.trapped = trappedNodes(p.Sources)
	p.comments = ignoreComments(in)
	p.followsSymlink = sync.OnceValue(p.findsNewRelease)
	return p
}

// run checks one rule, and keeps of its findings what their sources allow.
func (p *pass) run(rule *Rule) {
	first := len(p.findings)
	p.rule = rule
	rule.check(p)
	found := p.findings[first:]
	p.findings = p.findings[:first]
	for _, f := range found {
		source := cmp.Or(f.source, &directives.Source{})
		if source.Stock || source.NoContext && rule.basis != oneLine {
			continue
		}
		p.findings = append(p.findings, f.noteIf(f.conditional && rule.basis == wholeInstallation))
	}
}

// viewOf gives the configuration that the requests governed by a line see.
func (p *pass) viewOf(a *line) *directives.View {
	if view := p.views[viewKey{a.Layer, a.Context}]; view != nil {
		return view
	}
	return p.Global
}

// isSound reports whether a line's value is known and is what its author meant. Other values are left to the rules
// about spelling, so that one fault gives one finding.
func isSound(a *line) bool {
	return a.Directive != nil && !a.Unknown && !a.Array && (a.Reading.Flaw == "" || a.Reading.Harmless) && misspelling(a) == spelledWell
}

// inForce lists the sound lines that decide a directive somewhere, leaving out those whose cache is switched off.
func (p *pass) inForce(names ...string) []*line {
	var lines []*line
	for _, a := range p.won {
		if !slices.Contains(names, a.Name) || a.Source.NoContext && p.rule.basis != oneLine {
			continue
		}
		if isSound(a) && p.runs(a.Directive.Family, p.viewOf(a)) {
			lines = append(lines, a)
		}
	}
	return lines
}

// zero lists the lines in force that give 0, or turn a switch off.
func (p *pass) zero(names ...string) []*line {
	return slices.DeleteFunc(p.inForce(names...), func(a *line) bool { return a.Reading.Int != 0 })
}

// nonZero lists the lines in force that turn something on.
func (p *pass) nonZero(names ...string) []*line {
	return slices.DeleteFunc(p.inForce(names...), func(a *line) bool { return a.Reading.Int == 0 })
}

// atStartup gives the line that decides a name as PHP starts, or nil.
func (p *pass) atStartup(name string) *line { return p.Global.Winner(name) }

// settled reports whether each directive has its default or a sound value in a view.
func settled(view *directives.View, names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		a := view.Winner(name)
		return a != nil && (!isSound(a) || a.Conditional())
	})
}

// mayBeElsewhere reports whether a file that was not seen may set one of the names.
func (p *pass) mayBeElsewhere(view *directives.View, names ...string) bool {
	return p.Fragment && slices.ContainsFunc(names, func(name string) bool { return view.Winner(name) == nil })
}

// projectMaySet is mayBeElsewhere for a setting that a project must bring itself, as the JIT's buffer with its mode.
// If no file of a whole project sets it, it is taken to be missing.
func (p *pass) projectMaySet(name string) bool {
	return p.mayBeElsewhere(p.Global, name) && (p.SetInProject == nil || p.SetInProject[name])
}

// guessed reports whether any of the target's fields is a guess.
func (p *pass) guessed(fields ...string) bool {
	return slices.ContainsFunc(fields, func(field string) bool { return p.Certainty(field) == directives.Guessed })
}

// versionGuessed reports whether the version that a family follows is a guess.
func (p *pass) versionGuessed(family directives.Family) bool {
	return p.guessed(strings.ToLower(family.Product()))
}

// runs reports whether a family's cache may be on in a view.
func (p *pass) runs(family directives.Family, view *directives.View) bool {
	on := func(name string) bool { return view.Values.Bool(name) || view.Values.Has(name) && !view.Known(name) }
	web := !p.Target.SAPI.CommandLine() || p.guessed("sapi") || p.Fragment
	switch family {
	case directives.OPcache:
		return on("opcache.enable") && (web || on("opcache.enable_cli"))
	case directives.APC, directives.APCu:
		return !family.Version(p.Target).IsZero() && on("apc.enabled") && (web || on("apc.enable_cli"))
	case directives.QueryCache:
		return on("mysqlnd_qc.enable_qc")
	}
	return true
}

// mention gives a line that shows that a family is in use, for a finding about a setting that is missing. It prefers
// the named directives, and is nil if the files never speak of the family.
func (p *pass) mention(family directives.Family, preferred ...string) *line {
	if !p.runs(family, p.Global) {
		return nil
	}
	for _, name := range preferred {
		if a := p.atStartup(name); a != nil && !a.Source.Stock {
			return a
		}
	}
	for _, a := range p.won {
		if a.Directive.Family == family && !a.Source.Stock && !a.Source.NoContext {
			return a
		}
	}
	return p.loader(string(family))
}

// serves reports whether PHP runs in one of these ways.
func (p *pass) serves(sapis ...directives.SAPI) bool { return slices.Contains(sapis, p.Target.SAPI) }

// runsOnce reports whether each PHP process has caches of its own, which end with it.
func (p *pass) runsOnce() bool { return p.Target.SAPI.CommandLine() || p.serves(directives.CGI) }

func (p *pass) inDevelopment() bool { return p.Target.Env == directives.Development }
