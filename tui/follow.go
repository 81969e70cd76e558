package tui

import (
	"context"
	"time"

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
	tuning    job[*workbench.Advice]
	watch     job[workbench.Watch]
	reporting job[string]

	wantsAdvice     bool // t was pressed, and the advice is staged as soon as it is there
	mayLearn        bool // the server or the traffic may know the versions better than the draft
	waitsToPoll     bool
	waitsToProgress bool
}

// follow cancels the work for earlier drafts, and starts what the present one lacks.
func (m *model) follow() {
	d := m.draft
	if d == nil {
		return
	}
	if m.mayLearn && !m.busy() && m.prompt == nil && m.question == nil {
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
	if m.in.Server != nil && m.watch.running == nil && !m.waitsToPoll {
		m.readServer(d)
	}
	if m.wantsAdvice && !m.busy() {
		m.takeAdvice()
	}
	if m.traffic.filled && !m.busy() {
		m.replay(d, m.traffic.value)
	}
	if m.activity() != "" && !m.waitsToProgress {
		m.waitsToProgress = true
		m.do(m.after(progressInterval, progressDueMsg{}))
	}
}

func (m *model) readTraffic(d *workbench.Draft) {
	read := func(ctx context.Context, r *run) (*workbench.Traffic, error) {
		return workbench.ReadTraffic(ctx, d, r.report)
	}
	m.do(m.traffic.start(m.ctx, d, read, func() {
		m.mayLearn = true
		if m.in.Name == "" { // logs that were found, not named, are a bonus
			m.failure = m.traffic.err
		}
	}))
}

func (m *model) readServer(d *workbench.Draft) {
	before := m.watch.value
	read := func(ctx context.Context, _ *run) (workbench.Watch, error) {
		m.reading.Lock()
		defer m.reading.Unlock()
		if ctx.Err() != nil {
			return before, ctx.Err()
		}
		return before.Next(ctx, d), nil
	}
	m.do(m.watch.start(m.ctx, d, read, func() {
		m.waitsToPoll = true
		if m.in.Polls() {
			m.do(m.after(workbench.WatchInterval, pollDueMsg{}))
		}
		if m.watch.value.Listed != before.Listed {
			m.mayLearn = true
			m.tuning.expire()
		}
	}))
}

func (m *model) learn() {
	server, traffic := m.watch.value.Status, m.traffic.value
	m.mayLearn = false
	m.replace(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Learn(server, traffic) }, nil)
}

// replay starts one thing at a time, the most wanted first, since each uses all cores.
func (m *model) replay(d *workbench.Draft, t *workbench.Traffic) {
	view, simulating := m.simulation.chosenView(), m.screen == m.simulation
	switch {
	case !m.tuning.settled(d) && (m.wantsAdvice || !simulating && m.forecast.settled(d)):
		m.tune(d, t)
	case simulating && view.Report != nil && !m.neighbour.settled(d):
		m.do(m.neighbour.ensure(m.ctx, d, func(ctx context.Context, d *workbench.Draft) (page.Neighbour, error) {
			return view.Report(t, ctx, d)
		}))
	case m.forecast.draft != d:
		simulate := func(ctx context.Context, r *run) (workbench.Forecast, error) { return t.Forecast(ctx, d, r.report) }
		m.do(m.forecast.start(m.ctx, d, simulate, nil))
	case !m.forecast.current(d):
	case !m.judged.settled(d):
		m.do(m.judged.ensure(m.ctx, d, t.Findings))
	case simulating:
		m.do(m.curve.ensure(m.ctx, d, t.Curve))
	}
}

func (m *model) tune(d *workbench.Draft, t *workbench.Traffic) {
	if m.tuning.running != nil {
		return
	}
	reading := m.watch.value.Listed
	search := func(ctx context.Context, r *run) (*workbench.Advice, error) {
		return workbench.Advise(ctx, d, reading, t, r.report)
	}
	m.do(m.tuning.start(m.ctx, d, search, nil))
}

// advice is the verdict on the running server, or else on the present draft. It is nil until there is one.
func (m *model) advice() *workbench.Advice {
	tuned, observed := m.tuning.value, m.watch.value.Advice
	switch {
	case m.in.Server == nil && m.tuning.current(m.draft):
		return tuned
	case observed != nil && m.tuning.filled && (m.tuning.current(m.draft) || tuned.State == observed.State):
		return tuned // it knows the traffic too
	}
	return observed
}

// latestAdvice may be about an earlier draft, which has the same scripts.
func (m *model) latestAdvice() *workbench.Advice {
	if observed := m.watch.value.Advice; observed != nil {
		return observed
	}
	return m.tuning.value
}

// activity says what is being worked on, if anything is.
func (m *model) activity() line {
	for _, a := range []struct {
		run   *run
		label string
	}{
		{m.reporting.running, "Writing the report"}, {m.changing.running, "Reading the configuration"}, {m.traffic.running, "Reading the traffic"},
		{m.tuning.running, "Tuning"}, {m.neighbour.running, "Simulating"}, {m.forecast.running, "Simulating"},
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
	return m.draft.WithLive(found, m.watch.value.Findings)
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
