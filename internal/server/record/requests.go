package record

import (
	"cmp"
	"slices"
	"time"

	"github.com/apctune/apctune/simulate/workload"
)

// recorded is the traffic with the answers to the URLs that were asked for.
type recorded struct {
	*traffic
	site     site
	answers  map[uint32]*answer // by index into Log.URLs
	given    []*answer
	byScript map[string]*answer // the first for each script
}

// answerFor gives the answer to a URL, or else to the last one of its kind, or nil.
func (r *recorded) answerFor(url uint32) *answer {
	k := r.urls[url].kind
	if k == nil || k.asked == 0 {
		return nil
	}
	return cmp.Or(r.answers[url], r.answers[k.urls[k.asked-1]])
}

// requests gives each logged request the route of its URL, or else of its kind, or else of its script.
func (r *recorded) requests() []workload.Event {
	events := make([]workload.Event, 0, len(r.Visits)+len(r.given))
	now := uint32(time.Now().Unix())
	for _, visit := range r.Visits {
		now = visit.Time
		k := r.urls[visit.URL].kind
		if k == nil {
			continue
		}
		if a := cmp.Or(r.answerFor(visit.URL), r.byScript[k.script]); a != nil {
			events = append(events, workload.Event{Time: visit.Time, ID: a.route})
		}
	}
	for _, a := range r.given {
		events = append(events, workload.Event{Time: now, ID: a.route})
	}
	return events
}

// reach compares the answers with the statuses in the log.
func (r *recorded) reach() Reach {
	reach := Reach{Requests: len(r.given), Gaps: []Gap{}}
	for _, a := range r.given {
		if a.cause != "" {
			reach.miss(a.cause, func() string { return a.example })
		}
	}
	for _, visit := range r.Visits {
		r.judge(visit, &reach)
	}
	slices.SortStableFunc(reach.Gaps, func(a, b Gap) int { return cmp.Compare(b.Requests, a.Requests) })
	return reach
}

func (r *recorded) judge(visit workload.Visit, reach *Reach) {
	const firstError, firstServerError = 400, 500
	u, a, status := r.urls[visit.URL], r.answerFor(visit.URL), int(visit.Status)
	if u.kind == nil && (!u.missing || !gavePage(status)) {
		return // a static file, or a scanner's guess
	}
	reach.Requests++
	url := func() string {
		page, _ := r.site.page(r.URLs[visit.URL])
		return redact(page.URI, page.Script)
	}
	switch {
	case u.missing:
		reach.miss(MissingScript, url)
	case status >= firstError && (a == nil || !visit.Reads): // production refused it too
	case !visit.Reads || len(u.kind.urls) == 0:
		reach.miss(NotRepeated, url)
	case a == nil:
		reach.miss(NotTried, url)
	case a.cause != "" && gavePage(status), a.cause == Failed && status < firstServerError:
		reach.miss(a.cause, func() string { return a.example })
	}
}
