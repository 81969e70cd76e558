package page

import (
	"fmt"

	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

// memoryBySite shows the largest sites, at most that many, and adds up the rest.
func memoryBySite(sites []usage.Site, most int) render.Breakdown {
	breakdown := render.Breakdown{Title: "Memory by site"}
	for _, site := range sites[:min(most, len(sites))] {
		share := render.Share{Name: site.Name, Bytes: site.CachedBytes, Scripts: site.Scripts}
		if site.OldReleases > 0 {
			share.Remark = fmt.Sprintf("%s in %s", words.Bytes(site.OldReleaseBytes), words.Counted(site.OldReleases, "old release"))
		}
		for _, part := range site.Parts {
			share.Parts = append(share.Parts, render.Share{Name: part.Name, Bytes: part.Bytes, Scripts: part.Scripts, Remark: string(part.Kind)})
		}
		breakdown.Shares = append(breakdown.Shares, share)
	}
	if len(sites) > most {
		rest := render.Share{Name: words.Counted(len(sites)-most, "other site")}
		for _, site := range sites[most:] {
			rest.Bytes += site.CachedBytes
			rest.Scripts += site.Scripts
		}
		breakdown.Shares = append(breakdown.Shares, rest)
	}
	return breakdown
}
