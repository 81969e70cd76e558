package load

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// A log shorter than this is unlikely to show the rarely used parts of an application.
const (
	enoughRequests = 1000
	enoughTime     = time.Hour
)

// buildSites gives each site its own workload.
func (l *loader) buildSites(ctx context.Context) error {
	anyRequest := false
	for _, s := range l.sites {
		s.traffic = newTraffic(s.logs)
		anyRequest = anyRequest || s.traffic.requests > 0
	}
	var idle []*site
	for _, s := range l.sites {
		// Among several sites, one that the logs do not show still takes memory as soon as someone visits it.
		isIdle := s.traffic.requests == 0 && s.servesURLs() && (anyRequest || len(l.Sites) > 0)
		var err error
		switch {
		case isIdle:
			idle = append(idle, s)
			err = s.buildIdle(ctx, l.startOfLogs())
		case len(s.logs) == 0:
			err = s.buildWithoutLog(ctx)
		default:
			err = s.buildFromLog(ctx)
		}
		// The user did not pair this site with the requests that do not fit it, and it takes memory all the same.
		if errors.Is(err, estimate.ErrMisfit) && (s.sharesLog || len(l.Sites) > 0) {
			idle = append(idle, s)
			err = l.rebuildIdle(ctx, s)
		}
		if err != nil {
			if err := l.tolerate(ctx, err); err != nil {
				return err
			}
		}
	}
	l.sites = slices.DeleteFunc(l.sites, func(s *site) bool { return s.work == nil })
	if len(idle) > 0 {
		l.lowerBounds = append(l.lowerBounds, fmt.Sprintf("No log has a PHP request for %s, so only one request for each known page is counted.", siteNames(idle)))
	}
	return nil
}

// rebuildIdle builds a site again, without what it has seen of the logs.
func (l *loader) rebuildIdle(ctx context.Context, s *site) (err error) {
	s.logs, s.traffic = nil, newTraffic(nil)
	s.app, err = l.opener.Open(ctx, s.docroot, l.Target)
	if err != nil {
		return err
	}
	return s.buildIdle(ctx, l.startOfLogs())
}

func (l *loader) startOfLogs() uint32 {
	if len(l.logs) == 0 {
		return 0
	}
	return l.logs[0].First
}

func (s *site) buildWithoutLog(ctx context.Context) (err error) {
	s.work = s.trace
	if s.trace == nil {
		s.work, err = s.app.WithoutLog(ctx)
	}
	return err
}

// buildIdle asks for each route once, at the given time. With a time of 0, a site keeps the requests that it has.
func (s *site) buildIdle(ctx context.Context, at uint32) error {
	if err := s.buildWithoutLog(ctx); err != nil || at == 0 {
		return err
	}
	events := make([]workload.Event, len(s.work.Routes))
	for id := range events {
		events[id] = workload.Event{Time: at, ID: uint32(id)}
	}
	setEvents(s.work, events)
	if s.trace == nil {
		s.work.Notes = nil // they tell of made-up traffic that is now gone
	}
	return nil
}

func (s *site) buildFromLog(ctx context.Context) error {
	if s.trace != nil {
		groups, notes := s.index.match(s.traffic.kinds)
		s.work = s.trace
		s.work.Events = s.traffic.events(s.trace.Events)
		chooseRoutes(s.work.Events, groups)
		s.work.Notes = append(s.work.Notes, notes...)
		s.work.LowerBounds = append(s.work.LowerBounds, unreachedCode(s.work, groups)...)
		return nil
	}
	w, routes, err := s.app.Workload(ctx, s.traffic.kinds)
	if err != nil {
		return err
	}
	events := s.traffic.events(nil)
	for i := range events {
		events[i].ID = routes[events[i].ID]
	}
	s.work = w
	setEvents(w, events)
	return nil
}

// unreachedCode gives a lower bound if the log leaves much of the recorded code unused, as one of other days may.
func unreachedCode(w *workload.Workload, groups []*group) []string {
	const share = 0.1
	requested := make([]int, len(w.Routes))
	for _, g := range groups {
		for _, route := range g.routes {
			requested[route] = 1
		}
	}
	all := loadedCode(w, nil).CachedBytes
	unreached := all - loadedCode(w, requested).CachedBytes
	if len(groups) == 0 || float64(unreached) <= share*float64(all) {
		return nil
	}
	return []string{fmt.Sprintf("The trace has %s of compiled code that no request in the log loads. That code is not counted.", words.Bytes(unreached))}
}

// setEvents gives a workload and the bounds of its estimate the same events.
func setEvents(w *workload.Workload, events []workload.Event) {
	for _, variant := range []*workload.Workload{w, w.Low, w.High} {
		if variant != nil {
			variant.Events = events
		}
	}
}

// shortLogs gives the lower bound that comes of too little traffic, if there is one.
func (l *loader) shortLogs() []string {
	short := slices.DeleteFunc(slices.Clone(l.sites), func(s *site) bool {
		return s.traffic.requests == 0 || s.traffic.requests >= enoughRequests && s.traffic.span() >= enoughTime
	})
	const effect = "Code that it does not reach is not counted. A log of a whole day is better."
	switch {
	case len(short) == 0:
		return nil
	case len(l.sites) == 1:
		t := short[0].traffic
		return []string{fmt.Sprintf("The log is short: %s in %s. %s", words.Counted(t.requests, "PHP request"), words.Duration(t.span()), effect)}
	}
	return []string{fmt.Sprintf("The log is short for %s: under %s PHP requests or under an hour. %s", siteNames(short), words.Count(enoughRequests), effect)}
}

func (t *traffic) span() time.Duration { return time.Duration(t.last-t.first) * time.Second }
