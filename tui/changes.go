package tui

import (
	"cmp"
	"context"
	"slices"

	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/internal/workbench"
)

type change func(*workbench.Draft) (*workbench.Draft, error)

// replace works out the next draft in the background, as that reads files. A failure leaves the present one.
func (m *model) replace(next change, done func(before *workbench.Draft)) {
	before := m.draft
	m.do(m.changing.start(m.ctx, before, func(context.Context, *run) (*workbench.Draft, error) { return next(before) }, func() {
		if err := m.changing.err; err != nil {
			m.complain(err.Error())
			return
		}
		m.draft = m.changing.value
		if done != nil {
			done(before)
		}
	}))
}

// edit is replace for a change that the user makes. It also cancels a pending request to stage the advice.
func (m *model) edit(next change, done func(before *workbench.Draft)) {
	m.cancelTuning()
	m.replace(next, done)
}

func (m *model) stage(next change) {
	m.edit(next, func(before *workbench.Draft) {
		steps := m.draft.Steps()
		if m.draft == before {
			m.tell("That changes nothing.")
		} else if len(steps) >= max(len(before.Steps()), 1) {
			m.tell("Staged: " + steps[len(steps)-1].Label)
		}
	})
}

func (m *model) undo() {
	m.edit((*workbench.Draft).Undo, func(before *workbench.Draft) {
		if steps := before.Steps(); len(steps) > 0 {
			m.tell("Undone: " + steps[len(steps)-1].Label)
		} else {
			m.tell("Staged: the files as they were before the save. Press w to write them.")
		}
	})
}

func (m *model) reload() {
	m.edit((*workbench.Draft).Reload, func(*workbench.Draft) { m.tell("The files were read again, and the staged changes laid over them.") })
}

func (m *model) nextInstallation() {
	all := m.draft.Installations
	at := slices.IndexFunc(all, func(i *discover.Installation) bool { return i == m.draft.Installation })
	name := all[(at+1)%len(all)].Name
	m.edit(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Choose(name) }, func(*workbench.Draft) { m.mayLearn = true })
}

func (m *model) cancelTuning() { m.wantsAdvice = false }

// takeAdvice stages the advice once it is there. With traffic on its way, it waits for the advice that knows it.
func (m *model) takeAdvice() {
	advice, lost := m.advice(), m.watch.value.Lost
	awaitsTraffic := m.in.HasTraffic() && m.traffic.err == nil && !m.tuning.settled(m.draft)
	awaitsServer := m.in.Server != nil && advice == nil && lost == nil
	if awaitsTraffic || awaitsServer {
		return
	}
	m.wantsAdvice = false
	if advice == nil || lost != nil {
		m.complain("tune has nothing to go on: " + cmp.Or(lost, m.traffic.err, m.tuning.err).Error())
		return
	}
	m.replace(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Take(advice.Tuning) }, func(before *workbench.Draft) {
		switch {
		case m.draft != before:
			m.tell("Staged the advice from tune. Screen 6 has the lines and the reasons.")
		case len(advice.Changes) > 0:
			m.tell("The advice is already staged or saved.")
		default:
			m.tell(workbench.NoAdvice(advice.Tuning))
		}
	})
}

func (m *model) whyNoReport() string {
	switch hasEvidence := m.in.Server != nil || m.in.HasTraffic(); {
	case !hasEvidence && !m.in.HasFiles():
		return "there is nothing to report on. Start the dashboard with a path, --fcgi or --log."
	case m.watch.value.Lost != nil || m.in.Server != nil && m.advice() == nil:
		return "the server has not answered, so there is no verdict to report."
	case m.in.Server == nil && hasEvidence && !m.traffic.filled:
		return "the traffic has not been read, so there is no verdict to report."
	}
	return ""
}

func (m *model) saveReport() {
	d, findings, reading, traffic := m.draft, m.findings(), m.watch.value.Listed, m.traffic.value
	write := func(ctx context.Context, _ *run) (string, error) {
		return workbench.SaveReport(ctx, d, reading, traffic, findings)
	}
	m.do(m.reporting.start(m.ctx, d, write, func() {
		if m.reporting.err != nil {
			m.complain(m.reporting.err.Error())
		} else {
			m.tell("Saved the report as " + m.reporting.value + ".")
		}
	}))
}

// write shows the diff, and asks.
func (m *model) write() {
	m.cancelTuning()
	m.screen = m.save
	if !m.in.Writable() {
		m.complain("there is no file to write to. " + m.howToWrite())
		return
	}
	files := words.Counted(len(m.draft.Plan.Changes), "file")
	m.ask("Write these changes to "+files+"?", func() {
		m.edit((*workbench.Draft).Save, func(*workbench.Draft) { m.tell("Saved " + files + ". Restart PHP to put the changes in force.") })
	})
}

func (m *model) howToWrite() string {
	if m.in.Name != "" {
		return "Copy the lines by hand, or run apctune check --apply."
	}
	return "Copy the lines by hand, or start the dashboard with the path of your configuration."
}
