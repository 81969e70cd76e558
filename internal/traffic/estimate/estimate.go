// Package estimate makes a workload where nothing was measured: from an application's source, or else from a profile.
package estimate

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// Kind is the requests whose URLs reduce to the same one.
type Kind struct {
	Host, URL string
	Requests  int
}

// App is an application whose workload is to be estimated.
type App struct {
	target directives.Target
	basis  basis
}

// basis is what an estimate rests on: source or a profile.
type basis interface {
	// admits sees every entry, static ones too, and may rule out that it ran a script.
	admits(e *accesslog.Entry) bool
	// knows reports whether a word of a URL may change which scripts load.
	knows(word []byte) bool
	// entryURLs stands in for a log.
	entryURLs() []string
	// checkFit refuses a log of another application, and gives the doubts about one that fits in part.
	checkFit() (lowerBounds []string, err error)
	plan(ctx context.Context, kinds []Kind) (*plan, error)
}

// Opener opens applications, and scans a file only once however many of them have a copy. The zero value is ready.
type Opener struct{ outlines reach.Outlines }

// Open opens a single application.
func Open(ctx context.Context, docroot string, target directives.Target) (*App, error) {
	return new(Opener).Open(ctx, docroot, target)
}

// Open reads the source under a document root or a project's root. With none, the estimate rests on a profile.
func (o *Opener) Open(ctx context.Context, docroot string, target directives.Target) (*App, error) {
	if docroot == "" {
		return &App{target, newProfiles(target)}, nil
	}
	code, err := openSource(ctx, docroot, target, &o.outlines)
	if err != nil {
		return nil, err
	}
	return &App{target, code}, nil
}

// Docroot is the real path of the folder that the web server serves, or empty for a profile.
func (a *App) Docroot() string {
	if code, ok := a.basis.(*source); ok {
		return code.tree.Docroot
	}
	return ""
}

// Workload gives the workload without its events, and the route of each kind.
func (a *App) Workload(ctx context.Context, kinds []Kind) (*workload.Workload, []uint32, error) {
	doubts, err := a.basis.checkFit()
	if err != nil {
		return nil, nil, err
	}
	plan, err := a.basis.plan(ctx, kinds)
	if err != nil {
		return nil, nil, err
	}
	w := plan.workload(a.target)
	w.LowerBounds = append(w.LowerBounds, doubts...)
	if hosts := siteCount(kinds); hosts > 1 {
		w.Notes = append(w.Notes, fmt.Sprintf(
			"The log names %d hosts, and they are taken to share one copy of the code; each further copy needs as much memory again.", hosts))
	}
	return w, plan.routeOfKind, nil
}

// siteCount counts the hosts that have at least a hundredth of the requests.
func siteCount(kinds []Kind) int {
	requests, total := map[string]int{}, 0
	for _, kind := range kinds {
		total += kind.Requests
		if kind.Host != "" {
			requests[strings.TrimPrefix(kind.Host, "www.")] += kind.Requests
		}
	}
	maps.DeleteFunc(requests, func(_ string, n int) bool { return n*100 < total })
	return len(requests)
}

// WithoutLog makes up a day of light traffic over the entry scripts.
func (a *App) WithoutLog(ctx context.Context) (*workload.Workload, error) {
	const (
		start    = 946684800 // 2000-01-01, plainly not a real date
		day      = 86400
		interval = 10
	)
	var kinds []Kind
	for _, url := range a.basis.entryURLs() {
		kinds = append(kinds, Kind{URL: url, Requests: 1})
	}
	plan, err := a.basis.plan(ctx, kinds)
	if err != nil {
		return nil, err
	}
	w := plan.workload(a.target)
	for i := range day/interval + 1 {
		w.Events = append(w.Events, workload.Event{Time: uint32(start + i*interval), ID: uint32(i % len(w.Routes))})
	}
	w.Low.Events, w.High.Events = w.Events, w.Events
	w.Notes = append(w.Notes, "With no log, the traffic is made up: a request every 10 seconds for a day. Add --log for true counts and to tell which scripts are used.")
	return w, nil
}
