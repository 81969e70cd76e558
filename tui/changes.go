package tui

import (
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
		} else if m.draft = m.changing.value; done != nil {
			done(before)
		}
	}))
}

// edit is replace for what the user asks for, which ends a search that is under way.
func (m *model) edit(next change, done func(before *workbench.Draft)) {
	m.cancelTuning()
	m.replace(next, done)
}

func (m *model) stage(next change) {
	m.edit(next, func(before *workbench.Draft) {
		if steps := m.draft.Steps(); m.draft == before {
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
	m.edit(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Choose(name) }, func(*workbench.Draft) { m.hasNews = true })
}

func (m *model) cancelTuning() {
	m.wantsTuning = false
	m.tuning.stop()
}

func (m *model) takeAdvice() {
	m.wantsTuning = false
	if err := m.tuning.err; err != nil {
		m.complain("Tuning failed: " + err.Error())
		return
	}
	tuning := m.tuning.value
	m.replace(func(d *workbench.Draft) (*workbench.Draft, error) { return d.Advise(tuning) }, func(before *workbench.Draft) {
		if m.draft == before {
			m.tell(workbench.NoAdvice(tuning))
		} else {
			m.tell("Staged: " + words.Counted(len(tuning.Changes), "setting") + " from tune. Screen 6 has the reasons.")
		}
	})
}

// write shows the diff, and asks.
func (m *model) write() {
	m.cancelTuning()
	if m.screen = m.save; !m.in.Writable() {
		m.complain("There is no file to write to. Start the dashboard with the path of your configuration.")
		return
	}
	files := words.Counted(len(m.draft.Plan.Changes), "file")
	m.ask("Write these changes to "+files+"?", func() {
		m.edit((*workbench.Draft).Save, func(*workbench.Draft) { m.tell("Saved " + files + ". Restart PHP to put the changes in force.") })
	})
}
