package record

import (
	"cmp"
	"context"
	"fmt"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// Sample describes a recording on a private PHP-FPM.
type Sample struct {
	Engine
	Credentials
	Docroot  string
	Host     string       // as the application expects it, with https:// where it needs that
	Log      workload.Log // with its visits
	URLs     []string     // asked for in any case
	MaxURLs  int          // of the log's
	Progress func(done, total int64)
}

// Recording is a trace, and how much of the traffic it covers.
type Recording struct {
	*workload.Workload
	Reach Reach
}

// patience is how many URLs of a kind in a row must load nothing new before the kind is left. A large kind can hide
// several, so it gets one more try for each hundred of its URLs.
func (k *kind) patience() int {
	const least, most = 5, 200
	return min(least+len(k.urls)/100, most)
}

// Record runs the application's code, and gives the trace.
func (s Sample) Record(ctx context.Context) (*Recording, error) {
	site, err := newSite(s.Docroot, s.Host)
	if err != nil {
		return nil, err
	}
	params, err := s.params()
	if err != nil {
		return nil, err
	}
	given, err := site.pages(s.URLs)
	if err != nil {
		return nil, err
	}
	traffic, err := site.sortIntoKinds(ctx, s.Log, func(url string) bool { return s.given() && logsOut.MatchString(url) })
	if err != nil {
		return nil, err
	}
	if len(given)+len(traffic.kinds) == 0 {
		return nil, fmt.Errorf("no GET or HEAD request of the log reaches a script below %s: check that --docroot is the folder with index.php", s.Docroot)
	}
	b := newBuilder()
	r := &recorded{traffic: traffic, site: site, answers: map[uint32]*answer{}, byScript: map[string]*answer{}}
	v, err := newVisitor(ctx, s.Engine, b, params)
	if err != nil {
		return nil, err
	}
	err = s.visitAll(ctx, v, given, r)
	v.stop()
	if err != nil {
		return nil, err
	}
	if err := b.measureFiles(ctx, s.Engine); err != nil {
		return nil, err
	}
	b.Events = r.requests()
	recording := &Recording{Workload: b.Workload, Reach: r.reach()}
	if reason := recording.Reach.LowerBound(); reason != "" {
		b.LowerBounds = append(b.LowerBounds, reason)
	}
	return recording, nil
}

func (b *builder) measureFiles(ctx context.Context, engine Engine) error {
	for i := range b.Files {
		readSource(&b.Files[i])
	}
	ample, err := engine.compile(ctx, b.Files, "")
	if err != nil {
		return err
	}
	return b.takeSizes(ctx, engine, ample)
}

func (s site) pages(urls []string) (pages []fastcgi.Page, _ error) {
	for _, url := range urls {
		page, found := s.page(url)
		if !found {
			return nil, fmt.Errorf("%s reaches no PHP script below %s: give the path as a browser sends it, such as /index.php?page=1", url, s.docroot)
		}
		pages = append(pages, page)
	}
	return pages, nil
}

func (s Sample) visitAll(ctx context.Context, v *visitor, given []fastcgi.Page, r *recorded) error {
	for _, page := range given {
		a, err := v.visit(ctx, page)
		if err != nil {
			return err
		}
		r.given, r.byScript[page.Script] = append(r.given, a), cmp.Or(r.byScript[page.Script], a)
	}
	if err := s.visitKinds(ctx, v, r); err != nil {
		return err
	}
	if len(v.Files) == 0 || v.failed == len(v.Routes) {
		return fmt.Errorf("no page worked (%s): check that the application runs from this folder, as this user, with its database", cmp.Or(v.firstFailure, "no script ran"))
	}
	return nil
}

// visitKinds takes turns among the kinds, so that the limit cuts off repeats before it cuts off a kind.
func (s Sample) visitKinds(ctx context.Context, v *visitor, r *recorded) error {
	open, total := r.kinds, int64(len(r.kinds))
	report := func(left int) {
		if s.Progress != nil {
			s.Progress(total-int64(left), total)
		}
	}
	defer report(0)
	for asked := 0; len(open) > 0; asked++ {
		if asked == s.MaxURLs {
			v.lowerBound("The recording stopped at %s, with %s of URL not fully tried, so scripts may be missing. Raise --max-urls.",
				words.Counted(asked, "URL"), words.Counted(len(open), "kind"))
			break
		}
		report(len(open))
		k := open[0]
		open = open[1:]
		if err := r.visitNext(ctx, v, k); err != nil {
			return err
		}
		if k.asked < len(k.urls) && k.quiet < k.patience() {
			open = append(open, k)
		}
	}
	return nil
}

func (r *recorded) visitNext(ctx context.Context, v *visitor, k *kind) error {
	url, knownFiles := k.urls[k.asked], len(v.Files)
	page, _ := r.site.page(r.URLs[url])
	a, err := v.visit(ctx, page)
	if err != nil {
		return err
	}
	r.answers[url], r.byScript[page.Script] = a, cmp.Or(r.byScript[page.Script], a)
	k.asked++
	k.quiet++
	if len(v.Files) > knownFiles {
		k.quiet = 0
	}
	return nil
}
