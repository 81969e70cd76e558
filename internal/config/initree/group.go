package initree

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/source"
)

// group is the files of one installation.
type group struct {
	name    string
	home    string // an absolute path
	variant source.Variant
	files   []*candidate
	// setup is set if another source found the installation. The files are then added to it.
	setup *source.Setup
}

func (g *group) has(r role) bool {
	layer := r.layer()
	isOwn := func(part source.Part) bool { return part.Source.Layer == layer && !part.Source.Stock }
	return g.setup != nil && slices.ContainsFunc(g.setup.Parts, isOwn) ||
		slices.ContainsFunc(g.files, func(c *candidate) bool { return c.role == r })
}

func (r *reader) groups(files []*candidate) (groups []*group) {
	for _, setup := range r.found.Setups {
		if slices.ContainsFunc(setup.Parts, func(part source.Part) bool { return !part.Source.NoContext }) {
			groups = append(groups, &group{home: r.tree.Absolute(setup.Home), variant: setup.Clues.Variant(), setup: setup})
		}
	}
	for _, startup := range byHome(files, mainINI, dropIn) {
		groups = append(groups, startupGroups(startup)...)
	}
	groups = r.withoutSharedFolders(groups)
	for _, pools := range byHome(files, poolFile) {
		groups = r.attachPools(groups, pools)
	}
	for _, c := range files {
		if c.role >= userINI && c.role <= nginxFile {
			groups = r.attachSiteFile(groups, c)
		}
	}
	return groups
}

// withoutSharedFolders drops a group of ini files that other installations read through links, as every SAPI did with
// /etc/php5/conf.d on Debian 7. No PHP reads that folder alone.
func (r *reader) withoutSharedFolders(groups []*group) []*group {
	if len(groups) < 2 {
		return groups
	}
	read := map[string]bool{}
	for _, g := range groups {
		if !g.has(mainINI) {
			continue
		}
		for _, c := range g.files {
			read[r.tree.RealPath(c.Path)] = true
		}
	}
	isUnread := func(c *candidate) bool { return !read[r.tree.RealPath(c.Path)] }
	return slices.DeleteFunc(groups, func(g *group) bool {
		return g.setup == nil && !g.has(mainINI) && !slices.ContainsFunc(g.files, isUnread)
	})
}

func byHome(files []*candidate, roles ...role) (sets [][]*candidate) {
	index := map[string]int{}
	for _, c := range files {
		if !slices.Contains(roles, c.role) {
			continue
		}
		if _, ok := index[c.home()]; !ok {
			index[c.home()], sets = len(sets), append(sets, nil)
		}
		sets[index[c.home()]] = append(sets[index[c.home()]], c)
	}
	return sets
}

// startupGroups makes an installation of each php.ini in one folder, with the drop-ins that fit it.
func startupGroups(files []*candidate) (groups []*group) {
	home := files[0].home()
	dropIns := slices.DeleteFunc(slices.Clone(files), func(c *candidate) bool { return c.role != dropIn })
	slices.SortStableFunc(dropIns, func(a, b *candidate) int { return strings.Compare(filepath.Base(a.Path), filepath.Base(b.Path)) })
	dropIns, apart := separateRivals(dropIns)
	for _, c := range files {
		if c.role == mainINI {
			groups = append(groups, &group{name: c.Path, home: home, variant: c.variant, files: []*candidate{c}})
		}
	}
	for _, c := range dropIns {
		groups = addFitting(groups, c, home)
	}
	for _, c := range apart {
		groups = append(groups, &group{name: c.Path, home: home, variant: c.variant, files: []*candidate{c}})
	}
	return groups
}

// addFitting adds a file to the groups that it fits. If there is none, it starts one from the files that fit it.
func addFitting(groups []*group, c *candidate, home string) []*group {
	placed := false
	for _, g := range groups {
		if g.variant.Fits(c.variant) {
			g.files, g.variant, placed = append(g.files, c), g.variant.Or(c.variant), true
		}
	}
	if placed {
		return groups
	}
	started := &group{name: c.Path, home: home, variant: c.variant}
	if len(groups) > 0 {
		started.files = slices.DeleteFunc(slices.Clone(groups[0].files), func(other *candidate) bool { return !other.variant.Fits(c.variant) })
	}
	started.files = append(started.files, c)
	return append(groups, started)
}

// separateRivals picks out ini files that lie outside a conf.d and set the same things, and samples: they are
// alternatives.
func separateRivals(files []*candidate) (together, apart []*candidate) {
	loose := slices.DeleteFunc(slices.Clone(files), (*candidate).inDropInFolder)
	setBy, rival := map[string]*candidate{}, map[*candidate]bool{}
	for _, c := range files {
		rival[c] = c.isSample()
	}
	if len(loose) < 2 {
		loose = nil
	}
	for _, c := range loose {
		for _, node := range ini.Parse(c.Content, ini.PHP, ini.Options{Template: c.isTemplate}).Nodes {
			if node.Kind != ini.Entry || !directives.IsCacheName(node.Name) {
				continue
			}
			if other := setBy[node.Name]; other != nil && other != c && other.variant == c.variant {
				rival[c], rival[other] = true, true
			}
			setBy[node.Name] = c
		}
	}
	for _, c := range files {
		if rival[c] {
			apart = append(apart, c)
		} else {
			together = append(together, c)
		}
	}
	return together, apart
}

// attachPools gives the pool files of one folder to the nearest installations that can run FPM and have none.
func (r *reader) attachPools(groups []*group, pools []*candidate) []*group {
	home := pools[0].home()
	hosts := r.nearest(groups, home, func(g *group) bool {
		runsFPM := g.variant.SAPI == "" || g.variant.SAPI == directives.FPM || g.variant.SAPI == directives.FastCGI
		return runsFPM && !g.has(poolFile) && g.variant.Fits(source.Variant{PHP: pools[0].variant.PHP}) &&
			(g.home == home || !slices.ContainsFunc(groups, func(other *group) bool { return other.has(poolFile) && other.home == g.home }))
	})
	var unplaced []*group
	for _, c := range pools {
		wanted, placed := source.Variant{PHP: c.variant.PHP, Stage: c.variant.Stage}, false
		for _, g := range hosts {
			// Within a pool folder every file is read, whatever it is called.
			if g.variant.Fits(wanted) || c.inPoolFolder() && g.home == home {
				g.files, placed = append(g.files, c), true
			}
		}
		switch {
		case placed:
		case len(unplaced) > 0 && (c.inPoolFolder() || unplaced[0].variant.Stage == c.variant.Stage):
			unplaced[0].files = append(unplaced[0].files, c)
		default:
			unplaced = append(unplaced, &group{name: c.Path, home: home, variant: wanted, files: []*candidate{c}})
		}
	}
	return append(groups, unplaced...)
}

// attachSiteFile gives a web server's file or a .user.ini to the nearest installations that would read it.
func (r *reader) attachSiteFile(groups []*group, c *candidate) []*group {
	forModule := (c.role == apacheFile || c.role == htaccess) && !c.passesToFPM()
	wanted := source.Variant{Stage: c.variant.Stage}
	servesWeb := func(g *group) bool { return !g.variant.SAPI.CommandLine() && g.variant.Fits(wanted) }
	hosts := r.nearest(groups, c.home(), func(g *group) bool {
		return servesWeb(g) && (g.variant.SAPI == "" || (g.variant.SAPI == directives.Apache) == forModule)
	})
	if len(hosts) == 0 {
		hosts = r.nearest(groups, c.home(), servesWeb)
	}
	for _, g := range hosts {
		g.files = append(g.files, c)
	}
	if len(hosts) == 0 && (c.named || c.role == userINI || containsAny(c.Content, "php_", "PHP_")) {
		groups = append(groups, &group{name: c.Path, home: c.home(), variant: wanted, files: []*candidate{c}})
	}
	return groups
}

// nearest gives the eligible groups that share the most leading folders with dir.
func (r *reader) nearest(groups []*group, dir string, eligible func(*group) bool) []*group {
	groups = slices.DeleteFunc(slices.Clone(groups), func(g *group) bool { return !eligible(g) })
	return source.Nearest(r.tree, groups, dir, func(g *group) string { return g.home })
}
