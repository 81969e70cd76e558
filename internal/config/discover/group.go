package discover

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// group is the files of one installation.
type group struct {
	name    string
	home    string
	variant variant
	files   []*candidate
	image   *image // if a Dockerfile builds it
	// neighbour is a PHP image nearby that does not copy the files, which are probably mounted into it.
	neighbour *image
}

func (g *group) has(r role) bool {
	return slices.ContainsFunc(g.files, func(c *candidate) bool { return c.role == r })
}

// home is the folder that holds php.ini, or would.
func (c *candidate) home() string {
	dir := filepath.Dir(c.Path)
	if isDropInFolder(dir) || isPoolFolder(dir) {
		return filepath.Join(dir, "..")
	}
	return dir
}

func (s *search) groups() []*group {
	groups, bare, rest := s.imageGroups()
	for _, files := range byHome(rest, mainINI, dropIn) {
		groups = append(groups, startupGroups(files)...)
	}
	for _, pools := range byHome(rest, poolFile) {
		groups = attachPools(groups, pools)
	}
	for _, c := range rest {
		if c.role >= userINI && c.role <= nginxFile {
			groups = attachSiteFile(groups, c)
		}
	}
	for _, g := range groups {
		images := nearest(bare, g.home, func(built *group) bool { return built.variant.fits(g.variant) })
		if g.image == nil && len(images) > 0 && !slices.ContainsFunc(images, func(built *group) bool { return built.image.From != images[0].image.From }) {
			g.neighbour = images[0].image
		}
	}
	return groups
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
		if g.variant.fits(c.variant) {
			g.files, g.variant, placed = append(g.files, c), g.variant.or(c.variant), true
		}
	}
	if placed {
		return groups
	}
	started := &group{name: c.Path, home: home, variant: c.variant}
	if len(groups) > 0 {
		started.files = slices.DeleteFunc(slices.Clone(groups[0].files), func(other *candidate) bool { return !other.variant.fits(c.variant) })
	}
	started.files = append(started.files, c)
	return append(groups, started)
}

// separateRivals picks out ini files that lie outside a conf.d and set the same things: they are alternatives.
func separateRivals(files []*candidate) (together, apart []*candidate) {
	loose := slices.DeleteFunc(slices.Clone(files), func(c *candidate) bool { return isDropInFolder(filepath.Dir(c.Path)) })
	if len(loose) < 2 {
		return files, nil
	}
	setBy, rival := map[string]*candidate{}, map[*candidate]bool{}
	for _, c := range loose {
		for _, node := range ini.Parse(c.Content, ini.PHP, ini.Options{Template: c.isTemplate()}).Nodes {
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
func attachPools(groups []*group, pools []*candidate) []*group {
	home := pools[0].home()
	hosts := nearest(groups, home, func(g *group) bool {
		runsFPM := g.variant.sapi == "" || g.variant.sapi == directives.FPM || g.variant.sapi == directives.FastCGI
		return runsFPM && !g.has(poolFile) && agree(g.variant.php, pools[0].variant.php) &&
			(g.home == home || !slices.ContainsFunc(groups, func(other *group) bool { return other.has(poolFile) && other.home == g.home }))
	})
	var unplaced []*group
	for _, c := range pools {
		wanted, placed := variant{php: c.variant.php, stage: c.variant.stage}, false
		for _, g := range hosts {
			// Within a pool folder every file is read, whatever it is called.
			if g.variant.fits(wanted) || isPoolFolder(filepath.Dir(c.Path)) && g.home == home {
				g.files, placed = append(g.files, c), true
			}
		}
		switch {
		case placed:
		case len(unplaced) > 0 && (isPoolFolder(filepath.Dir(c.Path)) || unplaced[0].variant.stage == c.variant.stage):
			unplaced[0].files = append(unplaced[0].files, c)
		default:
			unplaced = append(unplaced, &group{name: c.Path, home: home, variant: wanted, files: []*candidate{c}})
		}
	}
	return append(groups, unplaced...)
}

// attachSiteFile gives a web server's file or a .user.ini to the nearest installations that would read it.
func attachSiteFile(groups []*group, c *candidate) []*group {
	forModule := c.role == apacheFile || c.role == htaccess
	wanted := variant{stage: c.variant.stage}
	servesWeb := func(g *group) bool { return g.variant.sapi != directives.CLI && g.variant.fits(wanted) }
	hosts := nearest(groups, c.home(), func(g *group) bool {
		return servesWeb(g) && (g.variant.sapi == "" || (g.variant.sapi == directives.Apache) == forModule)
	})
	if len(hosts) == 0 {
		hosts = nearest(groups, c.home(), servesWeb)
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
func nearest(groups []*group, dir string, eligible func(*group) bool) (best []*group) {
	most := -1
	parts := strings.Split(filepath.ToSlash(dir), "/")
	for _, g := range groups {
		if !eligible(g) {
			continue
		}
		shared := 0
		for part := range strings.SplitSeq(filepath.ToSlash(g.home), "/") {
			if shared == len(parts) || part != parts[shared] {
				break
			}
			shared++
		}
		if g.home == dir {
			shared++
		}
		if shared > most {
			best, most = nil, shared
		}
		if shared == most {
			best = append(best, g)
		}
	}
	return best
}
