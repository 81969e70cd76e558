package tui

import (
	"context"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
)

// jobDoneMsg brings the result of a job. store runs on the goroutine that owns the model.
type jobDoneMsg struct{ store func() }

// job is a result that is worked out in the background, for one draft at a time.
type job[T any] struct {
	value  T // of the last run that succeeded, which may have been for an earlier draft
	filled bool
	err    error

	draft   *workbench.Draft
	running *run
}

type run struct {
	cancel      context.CancelFunc
	done, total atomic.Int64
}

func (r *run) report(done, total int64) {
	r.done.Store(done)
	r.total.Store(total)
}

// start cancels any earlier run, whose result is then dropped. after, which may be nil, runs once the result is in.
func (j *job[T]) start(ctx context.Context, d *workbench.Draft, work func(context.Context, *run) (T, error), after func()) tea.Cmd {
	j.stop()
	ctx, cancel := context.WithCancel(ctx)
	r := &run{cancel: cancel}
	j.draft, j.running = d, r
	return func() tea.Msg {
		defer cancel()
		value, err := work(ctx, r)
		return jobDoneMsg{func() {
			if j.running != r {
				return
			}
			j.running, j.err, j.filled = nil, err, err == nil
			if j.filled {
				j.value = value
			}
			if after != nil {
				after()
			}
		}}
	}
}

// ensure starts the job unless it has been started for this draft.
func (j *job[T]) ensure(ctx context.Context, d *workbench.Draft, work func(context.Context, *workbench.Draft) (T, error)) tea.Cmd {
	if j.draft == d {
		return nil
	}
	return j.start(ctx, d, func(ctx context.Context, _ *run) (T, error) { return work(ctx, d) }, nil)
}

// stop cancels a run under way, and keeps a finished result.
func (j *job[T]) stop() {
	if j.running != nil {
		j.running.cancel()
		j.draft, j.running = nil, nil
	}
}

// expire has the job start again, and keeps its last result until then.
func (j *job[T]) expire() {
	j.stop()
	j.draft = nil
}

// stopUnless cancels a run for any other draft.
func (j *job[T]) stopUnless(d *workbench.Draft) {
	if j.draft != d {
		j.stop()
	}
}

// settled reports whether the value, or the error, is about this draft.
func (j *job[T]) settled(d *workbench.Draft) bool {
	return d != nil && j.draft == d && j.running == nil
}

func (j *job[T]) current(d *workbench.Draft) bool { return j.settled(d) && j.err == nil }

// progress says how far a run has come, if it tells.
func (r *run) progress(label string) line {
	text := paint(accent, label+"…")
	switch done, total := r.done.Load(), r.total.Load(); {
	case total > 0:
		share := float64(done) / float64(total)
		text += " " + gauge(accent, share, 16) + " " + plain(words.Percent(share))
	case done > 0:
		text += " " + plain(words.Bytes(done))
	}
	return text
}
