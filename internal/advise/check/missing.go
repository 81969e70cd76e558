package check

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/traffic/load"
)

const (
	// mostEstimates bounds the time of a check, since an estimate reads an application's whole source. Further
	// applications are taken to be of the average size.
	mostEstimates = 2
	// A cache that holds less than one part in so many of the code may have cut every site short.
	fewPartsCached = 5
	// The sites count only where they show this much more code than the reading suggests. A smaller difference is within
	// the error of an estimate, and would make check advise other sizes than status and tune for no good reason.
	clearlyMore = 1.25
)

// application is the sites that run the same code.
type application struct {
	copies    []*host.Site
	requests  int
	mostBytes int64 // of the copy that has most in the cache
	bytes     int64 // of one whole copy; 0 if that is not known
}

// hasRunOut reports whether OPcache has turned code away or dropped it, and so shows only part of the need.
func (s *Server) hasRunOut() bool {
	return s.OPcache != nil && s.ranOut.MemoryBytes+s.ranOut.Keys > 0
}

// weighMissingSites tells the reading of the code of sites that are in use and found no room in the cache. A lone site
// needs none of this, because all the misses are its own.
func (s *Server) weighMissingSites(ctx context.Context) error {
	sites := s.sitesInUse()
	if len(sites) < 2 {
		return nil
	}
	apps := s.applicationsOf(sites)
	cached := s.reading.CodeBytes()
	guessed := cached + s.ranOut.UncachedBytes
	if guessed < fewPartsCached*cached {
		trustWellCached(apps)
	}
	if err := s.estimateBusiest(ctx, apps); err != nil {
		return err
	}
	// The sites' sizes leave out what the JIT adds to each script.
	withJIT := 1 + layout.JITOf(s.reading.Started()).Share()
	missing := int64(withJIT * float64(s.missingBytes(apps)))
	if float64(cached+missing) > clearlyMore*float64(guessed) {
		s.reading.MissingSiteBytes = missing
	}
	return nil
}

// sitesInUse gives one site for each document root, and leaves out those whose logs show no visit while others do.
func (s *Server) sitesInUse() (sites []*host.Site) {
	anyVisited := slices.ContainsFunc(s.sites, func(site *host.Site) bool { return s.requests[site.Name] > 0 })
	seen := map[string]bool{"": true}
	for _, site := range s.sites {
		requests, counted := s.requests[site.Name]
		isIdle := anyVisited && counted && requests == 0
		if !isIdle && !seen[site.Source] {
			seen[site.Source] = true
			sites = append(sites, site)
		}
	}
	return sites
}

// applicationsOf groups copies of one application, and puts first the one with the most requests.
func (s *Server) applicationsOf(sites []*host.Site) (apps []*application) {
	byOutline := map[string]*application{}
	for _, site := range sites {
		outline := outlineOf(site.Source)
		if outline == "" {
			continue
		}
		app := byOutline[outline]
		if app == nil {
			app = &application{}
			byOutline[outline] = app
			apps = append(apps, app)
		}
		app.copies = append(app.copies, site)
		app.requests += s.requests[site.Name]
		app.mostBytes = max(app.mostBytes, s.cachedBytes(site))
	}
	slices.SortStableFunc(apps, func(a, b *application) int { return cmp.Compare(b.requests, a.requests) })
	return apps
}

// packageFolders hold what makes one installation of an application larger than another.
var packageFolders = []string{".", "src", "lib", "vendor", "../vendor", "wp-content/plugins", "modules/contrib", "extensions", "plugins", "apps"}

// outlineOf lists the folders and PHP files at the top of a site and of its packages. Copies have the same outline.
// It is empty for a site that shows no sign of PHP.
func outlineOf(docroot string) string {
	var outline strings.Builder
	for _, folder := range packageFolders {
		dir := filepath.Join(docroot, folder)
		if info, err := os.Stat(dir); err != nil || !info.IsDir() { // to open a tenant's pipe would block
			continue
		}
		entries, _ := os.ReadDir(dir) // a folder that cannot be read tells no sites apart
		for _, entry := range entries {
			if entry.IsDir() || filepath.Ext(entry.Name()) == ".php" {
				fmt.Fprintf(&outline, "%s/%s\n", folder, entry.Name())
			}
		}
	}
	if !strings.Contains(outline.String(), ".php\n") {
		return ""
	}
	return outline.String()
}

// cachedBytes leaves out old releases, which no request loads again.
func (s *Server) cachedBytes(site *host.Site) (bytes int64) {
	for _, cached := range s.Result.Sites {
		if cached.Docroot == site.Docroot {
			bytes += cached.CachedBytes - cached.OldReleaseBytes
		}
	}
	return bytes
}

// trustWellCached takes from the cache the size of each application that has at least half as much there as the
// largest. A smaller one may have come too late to get in.
func trustWellCached(apps []*application) {
	var most int64
	for _, app := range apps {
		most = max(most, app.mostBytes)
	}
	for _, app := range apps {
		if 2*app.mostBytes >= most {
			app.bytes = app.mostBytes
		}
	}
}

// estimateBusiest reads the source of one copy of each of the first applications whose size is not known.
func (s *Server) estimateBusiest(ctx context.Context, apps []*application) error {
	unknown := slices.DeleteFunc(slices.Clone(apps), func(app *application) bool { return app.bytes > 0 })
	var estimates errgroup.Group
	for _, app := range unknown[:min(len(unknown), mostEstimates)] {
		busiest := slices.MaxFunc(app.copies, func(a, b *host.Site) int { return cmp.Compare(s.requests[a.Name], s.requests[b.Name]) })
		estimates.Go(func() error {
			// An application that cannot be estimated is taken to be of the average size.
			if work, err := load.Workload(ctx, load.Inputs{Sites: []load.Site{toLoad(busiest)}, Target: s.target}); err == nil {
				app.bytes = max(load.Summarize(work).CachedBytes, app.mostBytes)
			}
			return ctx.Err()
		})
	}
	return estimates.Wait()
}

// missingBytes adds up what each site lacks of a whole copy of its application.
func (s *Server) missingBytes(apps []*application) (missing int64) {
	var knownBytes, known int64
	for _, app := range apps {
		if app.bytes > 0 {
			knownBytes += app.bytes
			known++
		}
	}
	average := knownBytes / max(known, 1)
	for _, app := range apps {
		whole := cmp.Or(app.bytes, max(average, app.mostBytes))
		for _, site := range app.copies {
			missing += whole - s.cachedBytes(site)
		}
	}
	return missing
}
