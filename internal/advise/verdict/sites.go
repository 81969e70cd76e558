package verdict

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// pilingShare is the part of the cached code from which old releases matter more than the size.
const pilingShare = 0.2

const reloadAtDeploy = "Reload PHP at each deploy, or call %s in a web request."

// findSites says what each site takes, by the reading if it lists its scripts, and else by the workload.
func (j *judge) findSites() {
	known := slices.Clone(j.Sites)
	if j.Simulator != nil && len(known) == 0 {
		for _, site := range j.Simulator.Workload().Sites {
			known = append(known, usage.Known{Name: site.Name, Docroot: site.Docroot})
		}
	}
	switch {
	case j.Reading != nil && j.Reading.OPcache != nil && len(j.Reading.OPcache.Scripts) > 0:
		scripts := make([]usage.Script, len(j.Reading.OPcache.Scripts))
		for i, script := range j.Reading.OPcache.Scripts {
			scripts[i] = usage.Script{Path: script.Path, Bytes: script.Bytes, Hits: script.Hits, LastUsed: script.LastUsed}
		}
		j.result.Sites = usage.BySite(scripts, known)
	case j.Simulator != nil:
		j.result.Sites = SitesOf(j.Simulator.Workload(), known...)
	}
	if old, all, releases := j.oldReleases(); float64(old) > pilingShare*float64(all) && !j.replaysDeploys() {
		j.cure(fmt.Sprintf("Old releases pile up in OPcache: %s of its code is in %s, and any size fills in the end. "+reloadAtDeploy,
			words.Bytes(old), words.Counted(releases, "old release"), "opcache_reset()"))
	}
}

// SitesOf counts the scripts that a workload's requests load. Sites whose paths say nothing, such as two traces from
// containers that both run in /app, are kept apart by the workload's own list.
func SitesOf(w *workload.Workload, known ...usage.Known) []usage.Site {
	requests := make([]int64, len(w.Routes))
	lastUsed := make([]int64, len(w.Routes))
	for _, event := range w.Events {
		if event.Kind == workload.Request {
			requests[event.ID]++
			lastUsed[event.ID] = int64(event.Time)
		}
	}
	scripts := make([]usage.Script, len(w.Files))
	for r, route := range w.Routes {
		for _, id := range route.Files {
			file := &w.Files[id]
			scripts[id] = usage.Script{Path: file.Path, Bytes: file.CachedBytes + file.LinkBytes,
				Hits: scripts[id].Hits + requests[r], LastUsed: max(scripts[id].LastUsed, lastUsed[r])}
		}
	}
	unused := func(script usage.Script) bool { return script.Hits == 0 }
	if len(w.Sites) == 0 {
		return usage.BySite(slices.DeleteFunc(scripts, unused), known)
	}
	var sites []usage.Site
	for _, site := range w.Sites {
		var own []usage.Script
		for _, id := range site.Files {
			own = append(own, scripts[id])
		}
		sites = append(sites, asOneSite(site, usage.BySite(slices.DeleteFunc(own, unused), nil)))
	}
	slices.SortStableFunc(sites, func(a, b usage.Site) int { return int(b.CachedBytes - a.CachedBytes) })
	return sites
}

// asOneSite adds up the groups that were found among one site's scripts.
func asOneSite(site workload.Site, groups []usage.Site) usage.Site {
	whole := usage.Site{Name: site.Name, Docroot: site.Docroot, Parts: []usage.Part{}}
	for _, group := range groups {
		whole.CachedBytes += group.CachedBytes
		whole.Scripts += group.Scripts
		whole.OldReleaseBytes += group.OldReleaseBytes
		whole.OldReleases += group.OldReleases
		if len(groups) == 1 {
			whole.Parts, whole.Tree = group.Parts, group.Tree
		} else {
			whole.Parts = append(whole.Parts, usage.Part{Name: group.Name, Bytes: group.CachedBytes, Scripts: group.Scripts})
		}
	}
	return whole
}

func (j *judge) oldReleases() (oldBytes, allBytes int64, releases int) {
	for _, site := range j.result.Sites {
		oldBytes += site.OldReleaseBytes
		allBytes += site.CachedBytes
		releases += site.OldReleases
	}
	return oldBytes, allBytes, releases
}

// liveShare is the part of the cached code that is left once old releases no longer pile up. The newest release may
// be only partly loaded, so it counts as at least the size of an old one.
func (j *judge) liveShare() float64 {
	old, all, releases := j.oldReleases()
	if float64(old) <= pilingShare*float64(all) {
		return 1
	}
	return float64(max(all-old, old/int64(max(releases, 1)))) / float64(all)
}
