package rules

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "version-newer",
		Title:    "The version is newer than any that apctune knows",
		Severity: Note,
		Explanation: "The settings are judged as for the newest version that apctune knows. A name that it does not know is then " +
			"only a note, because the newer version may have added it.",
		Flags: "--php 9.0",
		Bad:   Example{Text: "opcache.enable=1"},
		Good:  Example{Given: "The files have no cache setting to judge."},
		check: checkVersionNewer,
	})
}

func checkVersionNewer(p *pass) {
	first := slices.IndexFunc(p.settings, func(a *line) bool { return !a.Source.Stock && !a.Source.NoContext })
	if first < 0 {
		return
	}
	var newer, known []string
	for _, family := range []directives.Family{directives.OPcache, directives.APCu} {
		if p.Target.NewerThanCatalogue(family) {
			newer = append(newer, family.Product()+" "+family.Version(p.Target).String())
			known = append(known, family.Product()+" "+family.Newest().String())
		}
	}
	if len(newer) > 0 {
		p.report(p.settings[first].NamePlace(), "", fmt.Sprintf("apctune does not know %s, and judges these settings as for %s", listed(newer), listed(known)),
			"upgrade apctune, and read the release notes for changed settings")
	}
}
