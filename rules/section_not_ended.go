package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

func init() {
	register(Rule{
		Name:     "section-not-ended",
		Title:    "A [PATH] or [HOST] section also covers the settings after it",
		Severity: Error,
		Explanation: "Any header that starts with PATH or HOST, in any case, limits the settings below it to some requests. It " +
			"lasts to the end of the file: a later header such as [opcache] does not end it.",
		Bad: Example{Text: `
[PATH=/srv/shop]
memory_limit=512M
[opcache]
opcache.memory_consumption=256`},
		Good: Example{Text: `
[opcache]
opcache.memory_consumption=256
[PATH=/srv/shop]
memory_limit=512M`},
		basis: oneFile,
		check: checkSectionNotEnded,
	})
}

func checkSectionNotEnded(p *pass) {
	for _, a := range p.Assignments {
		if p.trapped[a.Node] && concernsCaches(a) {
			p.onName(a, fmt.Sprintf("this line does nothing for PHP as a whole: it is still inside the section [%s]", a.Context),
				"move it above that header, or rename the section if it is not meant for one path or host")
		}
	}
}

// trappedNodes finds the entries that are in a special section although the nearest header does not look like one.
func trappedNodes(sources []*directives.Source) map[*ini.Node]bool {
	trapped := map[*ini.Node]bool{}
	for _, source := range sources {
		special, meant := false, false
		for i := range source.File.Nodes {
			switch node := &source.File.Nodes[i]; {
			case node.Kind == ini.Section && source.Layer.AtStartup():
				special = special || node.IsSpecialSection()
				meant = node.IsSpecialSection() && strings.Contains(node.Name, "=")
			case node.Kind == ini.Entry && special && !meant:
				trapped[node] = true
			}
		}
	}
	return trapped
}

// ignoredFor lists the lines about the caches that are ignored for a reason, unless a section has trapped them.
func (p *pass) ignoredFor(reason directives.Reason) []*line {
	return slices.DeleteFunc(slices.Clone(p.Assignments), func(a *line) bool {
		return a.Reason != reason || !concernsCaches(a) || p.trapped[a.Node]
	})
}
