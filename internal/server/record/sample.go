package record

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// Sample describes a recording on a private PHP-FPM.
type Sample struct {
	Engine
	Docroot  string
	Host     string       // as the application expects it, with https:// where it needs that
	Log      workload.Log // with its visits
	URLs     []string     // asked for in any case
	MaxURLs  int          // of the log's
	Progress func(done, total int64)
}

// patience is how many URLs of a kind in a row must load nothing new before the kind is left. One in a hundred of its
// URLs are tried in any case, since a large kind can hide several.
const patience = 5

// Record runs the application's code, and gives the trace.
func (s Sample) Record(ctx context.Context) (*workload.Workload, error) {
	site, err := newSite(s.Docroot, s.Host)
	if err != nil {
		return nil, err
	}
	given, err := site.givenTargets(s.URLs)
	if err != nil {
		return nil, err
	}
	logged, byURL := site.loggedTargets(s.Log)
	kinds := sortIntoKinds(logged)
	if len(given)+len(kinds) == 0 {
		return nil, fmt.Errorf("no GET or HEAD request of the log reaches a script below %s: check that --docroot is the folder with index.php", s.Docroot)
	}
	b := newBuilder()
	if err := s.visitAll(ctx, b, given, kinds); err != nil {
		return nil, err
	}
	for i := range b.Files {
		readSource(&b.Files[i])
	}
	ample, err := s.compile(ctx, b.Files, "")
	if err == nil {
		err = b.takeStrings(ctx, s.Engine, ample)
	}
	if err != nil {
		return nil, err
	}
	b.addRequests(s.Log.Visits, byURL, given)
	return b.Workload, nil
}

func (s site) givenTargets(urls []string) (targets []*target, _ error) {
	for _, url := range urls {
		page, found := s.page(url)
		if !found {
			return nil, fmt.Errorf("%s reaches no PHP script below %s: give the path as a browser sends it, such as /index.php?page=1", url, s.docroot)
		}
		targets = append(targets, &target{page: page})
	}
	return targets, nil
}

// loggedTargets gives the log's targets in order of first use, and by URL, with nil for a URL that reaches no script.
func (s site) loggedTargets(log workload.Log) (targets, byURL []*target) {
	byURL = make([]*target, len(log.URLs))
	seen := make([]bool, len(log.URLs))
	for _, visit := range log.Visits {
		if !seen[visit.URL] {
			seen[visit.URL] = true
			if page, found := s.page(log.URLs[visit.URL]); found {
				byURL[visit.URL] = &target{page: page}
				targets = append(targets, byURL[visit.URL])
			}
		}
		if t := byURL[visit.URL]; t != nil {
			t.requests++
			t.readable = t.readable || visit.Reads
		}
	}
	return targets, byURL
}

func (s Sample) visitAll(ctx context.Context, b *builder, given []*target, kinds []*kind) error {
	v, err := newVisitor(ctx, s.Engine, b)
	if err != nil {
		return err
	}
	defer v.stop()
	for _, t := range given {
		if _, err := v.visit(ctx, t); err != nil {
			return err
		}
	}
	if err := s.visitKinds(ctx, v, kinds); err != nil {
		return err
	}
	return v.judge()
}

// visitKinds takes turns among the kinds, so that the limit cuts off repeats before it cuts off a kind.
func (s Sample) visitKinds(ctx context.Context, v *visitor, kinds []*kind) error {
	total := int64(len(kinds))
	report := func() {
		if s.Progress != nil {
			s.Progress(total-int64(len(kinds)), total)
		}
	}
	defer func() { kinds = nil; report() }()
	for asked := 0; len(kinds) > 0; asked++ {
		if asked == s.MaxURLs {
			v.note("Recording stopped at %s URLs while %s kinds were still open, so scripts may be missing; raise --max-urls.",
				words.Count(asked), words.Count(len(kinds)))
			break
		}
		report()
		k := kinds[0]
		loadedNew, err := v.visit(ctx, k.targets[k.asked])
		if err != nil {
			return err
		}
		if k.asked, k.quiet = k.asked+1, k.quiet+1; loadedNew {
			k.quiet = 0
		}
		if kinds = kinds[1:]; k.asked < len(k.targets) && k.quiet < patience+len(k.targets)/100 {
			kinds = append(kinds, k)
		}
	}
	return nil
}

// judge refuses a recording in which no page worked, and notes one in which many did not.
func (v *visitor) judge() error {
	pages := len(v.Routes)
	switch {
	case len(v.Files) == 0 || v.failed == pages:
		return fmt.Errorf("no page worked (%s): check that the application runs from this folder, as this user, with its database", cmp.Or(v.firstFailure, "no script ran"))
	case v.failed > 0:
		v.note("%d of %d URLs failed, so scripts may be missing (%s).", v.failed, pages, v.firstFailure)
	}
	if v.redirected*2 > pages {
		v.note("%d of %d URLs were redirected (first to %.100s), so scripts may be missing; give the site's own name with --host.", v.redirected, pages, v.firstRedirect)
	}
	return nil
}

// addRequests gives each logged request the route of its URL, or else of its kind, or else of its script.
func (b *builder) addRequests(visits []workload.Visit, byURL, given []*target) {
	byScript := map[string]int{}
	for _, t := range slices.Concat(byURL, given) {
		if t != nil {
			byScript[t.page.Script] = cmp.Or(byScript[t.page.Script], t.route)
		}
	}
	now, left := uint32(time.Now().Unix()), 0
	for _, visit := range visits {
		t := byURL[visit.URL]
		if now = visit.Time; t == nil {
			continue
		}
		route := t.route
		if route == 0 && t.kind.asked > 0 {
			route = t.kind.targets[t.kind.asked-1].route
		}
		if route = cmp.Or(route, byScript[t.page.Script]); route == 0 {
			left++
			continue
		}
		b.Events = append(b.Events, workload.Event{Time: visit.Time, ID: uint32(route - 1)})
	}
	for _, t := range given {
		b.Events = append(b.Events, workload.Event{Time: now, ID: uint32(t.route - 1)})
	}
	if left > 0 {
		b.note("Requests left out, because their script was never asked for with GET or HEAD: %s. `apctune record setup` covers those.", words.Count(left))
	}
}
