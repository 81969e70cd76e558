package tui

import (
	"context"
	"time"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate/tune"
)

const progressInterval = 100 * time.Millisecond

// results is all that is worked out in the background from the draft.
type results struct {
	traffic   job[*workbench.Traffic]
	forecast  job[workbench.Forecast]
	judged    job[[]rules.Finding]
	curve     job[[]tune.Point]
	neighbour job[page.Neighbour]
	tuning    job[forecast.Tuning]
	watch     job[workbench.Watch]

	wantsTuning bool
	hasNews     bool // the server or the traffic may know better than the draft
	watchRests  bool
	ticking     bool
}

// follow cancels the work for earlier drafts, and starts what the present one lacks.
func (m *model) follow() {
	d := m.draft
	if d == nil {
		return
	}
	if m.hasNews && !m.busy() && m.prompt == nil && m.question == nil {
		m.learn()
	}
	m.forecast.stopUnless(d)
	m.judged.stopUnless(d)
	m.curve.stopUnless(d)
	m.neighbour.stopUnless(d)
	m.tuning.stopUnless(d)
	if m.in.HasTraffic() && m.traffic.draft == nil {
		m.readTraffic(d)
	}
	if m.in.Server != nil && m.watch.running == nil && !m.watchRests {
		m.readServer(d)
	}
	if m.traffic.filled && !m.busy() {
		m.replay(d, m.traffic.value)
	}
	if m.activity() != "" && !m.ticking {
		m.ticking = true
		m.do(m.after(progressInterval, func() { m.ticking = false }))
	}
}

func (m *model) readTraffic(d *workbench.Draft) {
	read := func(ctx context.Context, r *run) (*workbench.Traffic, error) {
		return workbench.ReadTraffic(ctx, d, r.report)
	}
	m.do(m.traffic.start(m.ctx, d, read, func() { m.hasNews, m.failure = true, m.traffic.err }))
}

func (m *model) readServer(d *workbench.Draft) {
	before := m.watch.value
	read := func(ctx context.Context, _ *run) (workbench.Watch, error) { return before.Next(ctx, d), nil }
	m.do(m.watch.start(m.ctx, d, read, func() {
		m.hasNews = m.hasNews || before.Status == nil && m.watch.value.Status != nil
		m.watchRests = true
		m.do(m.after(workbench.WatchInterval, func() { m.watchRests = false }))
	}))
}

func (m *model) learn() {
	server, traffic := m.watch.value.Status, m.traffic.value
	m.hasNews = false
	m.replace(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Learn(server, traffic) }, nil)
}

// replay starts one thing at a time, the most wanted first, since each uses all cores.
func (m *model) replay(d *workbench.Draft, t *workbench.Traffic) {
	view := neighbourViews[m.simulation.view]
	switch {
	case m.wantsTuning:
		if m.tuning.running == nil {
			search := func(ctx context.Context, r *run) (forecast.Tuning, error) { return t.Tune(ctx, d, r.report) }
			m.do(m.tuning.start(m.ctx, d, search, m.takeAdvice))
		}
	case m.screen == m.simulation && view.report != nil && !m.neighbour.settled(d):
		m.do(m.neighbour.ensure(m.ctx, d, func(ctx context.Context, d *workbench.Draft) (page.Neighbour, error) {
			return view.report(t, ctx, d)
		}))
	case m.forecast.draft != d:
		simulate := func(ctx context.Context, r *run) (workbench.Forecast, error) { return t.Forecast(ctx, d, r.report) }
		m.do(m.forecast.start(m.ctx, d, simulate, nil))
	case !m.forecast.current(d):
	case !m.judged.settled(d):
		m.do(m.judged.ensure(m.ctx, d, t.Findings))
	case m.screen == m.simulation:
		m.do(m.curve.ensure(m.ctx, d, t.Curve))
	}
}

// activity says what is being worked on, if anything is.
func (m *model) activity() line {
	for _, a := range []struct {
		run   *run
		label string
	}{
		{m.changing.running, "Reading the configuration"}, {m.traffic.running, "Reading the traffic"},
		{m.tuning.running, "Tuning (esc cancels)"}, {m.neighbour.running, "Simulating"}, {m.forecast.running, "Simulating"},
		{m.judged.running, "Judging the forecast"}, {m.curve.running, "Trying other sizes"},
	} {
		if a.run != nil {
			return a.run.progress(a.label)
		}
	}
	return ""
}

// findings leaves out what was found in the forecast of an earlier draft.
func (m *model) findings() []rules.Finding {
	found := m.draft.Findings
	if m.judged.current(m.draft) {
		found = m.judged.value
	}
	return workbench.WithLive(found, m.watch.value.Findings)
}

// whyNoTraffic explains why there is nothing to replay, or gives nil.
func (m *model) whyNoTraffic(width int) []line {
	switch {
	case !m.in.HasTraffic():
		return wrap(normal, "There is no traffic to replay. Start the dashboard with --log access.log --docroot APP, or with --trace FILE, or try --demo.", width)
	case m.traffic.err != nil:
		return wrap(bad, "The traffic cannot be read: "+m.traffic.err.Error(), width)
	case !m.traffic.filled:
		return wrap(muted, "Reading the traffic…", width)
	}
	return nil
}

// drawResult shows a job's result. While a newer one is awaited, the older stays in view, marked as out of date.
func drawResult[T any](j *job[T], d *workbench.Draft, width int, draw func(T) []line) []line {
	switch {
	case j.current(d):
		return draw(j.value)
	case j.settled(d):
		return wrap(bad, "No forecast: "+j.err.Error(), width)
	case !j.filled:
		return wrap(muted, "Simulating…", width)
	}
	lines := faded(draw(j.value))
	lines[0] = paint(risky, "Out of date: simulating the new settings…")
	return lines
}
