package tui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
)

// action is what some keys do. One with a label shows in the footer.
type action struct {
	key.Binding
	run func()

	isReadOnly bool   // it need not wait for a change of the draft to finish
	whyNot     string // why the keys cannot act, while they are off
}

// on binds keys, which are given with spaces between them.
func on(keys string, run func()) action {
	return action{Binding: key.NewBinding(key.WithKeys(strings.Fields(keys)...)), run: run}
}

func (a action) shown(keys, label string) action {
	a.SetHelp(keys, label)
	return a
}

func (a action) when(applies bool) action {
	a.SetEnabled(applies)
	return a
}

// needs enables an action on a condition, like when, and gives the reason to show if its key is pressed in vain.
func (a action) needs(holds bool, whyNot string) action {
	a.whyNot = whyNot
	return a.when(holds)
}

func (a action) readOnly() action {
	a.isReadOnly = true
	return a
}

// actions lists the keys that apply now, the most specific first.
func (m *model) actions() []action {
	switch {
	case m.question != nil:
		return m.question.actions(m)
	case m.prompt != nil:
		return m.prompt.actions(m)
	case m.help != nil:
		return m.help.actions()
	}
	var actions []action
	if d := m.draft; d != nil {
		actions = slices.Concat([]action{on("esc", m.cancelTuning).shown("esc", "cancel").when(m.wantsAdvice)}, m.screen.actions(), []action{
			on("t", func() { m.wantsAdvice = true }).shown("t", "tune").
				needs(m.in.Server != nil || m.in.HasTraffic(), "tune needs a server or traffic. Start the dashboard with --fcgi, --log or --trace."),
			on("u ctrl+_", m.undo).shown("u", "undo").needs(d.CanUndo(), "there is nothing to undo."),
			on("w ctrl+s", m.write).shown("w", "save").needs(d.Staged(), "nothing is staged, so there is nothing to save."),
			on("x", m.saveReport).shown("x", "report").needs(m.whyNoReport() == "", m.whyNoReport()),
			on("n", m.nextServer).shown("n", "next server").needs(len(m.in.Others) > 0, "there is no other server."),
			on("r", m.reload).needs(m.in.Writable(), "there are no files to read again."),
		})
	}
	return append(actions, m.frameActions()...)
}

func (m *model) frameActions() (actions []action) {
	turn := func(by int) func() {
		return func() { m.screen = m.screens[(slices.Index(m.screens, m.screen)+by)%len(m.screens)] }
	}
	for i, s := range m.screens {
		actions = append(actions, on(string(rune('1'+i)), func() { m.screen = s }).readOnly())
	}
	quit := on("q ctrl+c", m.quit).shown("q", "quit")
	quit.isReadOnly = m.draft == nil
	return append(actions, on("shift+tab", turn(len(m.screens)-1)).readOnly(), on("ctrl+z", func() { m.do(tea.Suspend) }).readOnly(),
		on("tab", turn(1)).shown("tab", "screen").readOnly(), on("?", func() { m.help = &helpScreen{model: m} }).shown("?", "help").readOnly(), quit)
}

func (m *model) quit() { m.leave("Quit", func() { m.do(tea.Quit) }) }

func (m *model) nextServer() {
	m.leave("Go to the next server", func() {
		m.wantsNextServer = true
		m.do(tea.Quit)
	})
}

// leave asks first if changes are staged.
func (m *model) leave(what string, yes func()) {
	if m.draft == nil || !m.draft.Staged() {
		yes()
		return
	}
	m.ask(what+", and lose the staged changes?", yes)
	m.question.isQuit = what == "Quit"
}

// receive queues a key. Fast typing arrives as one message of several runes, and so does a paste, which only a
// prompt may take: as commands, pasted text could do anything.
func (m *model) receive(k tea.KeyMsg) {
	switch {
	case k.Type == tea.KeyCtrlC && slices.ContainsFunc(m.held, func(earlier tea.KeyMsg) bool { return earlier.Type == k.Type }):
		m.do(tea.Quit) // a change that hangs must not trap the user
	case k.Type != tea.KeyRunes || k.Paste || k.Alt:
		m.held = append(m.held, k)
	default:
		for _, r := range k.Runes {
			m.held = append(m.held, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
		}
	}
}

// releaseKeys acts on the queued keys in order, as far as they need not wait for the draft.
func (m *model) releaseKeys() {
	for len(m.held) > 0 {
		k, actions := m.held[0], m.actions()
		at := slices.IndexFunc(actions, func(a action) bool { return key.Matches(k, a.Binding) })
		if (m.busy() || m.draft == nil) && (at < 0 || !actions[at].isReadOnly) {
			return
		}
		m.held, m.notice = m.held[1:], notice{}
		switch {
		case at >= 0:
			actions[at].run()
		case m.prompt != nil:
			m.prompt.take(k)
		case m.question == nil:
			m.explainKey(k, actions)
		}
	}
}

// explainKey says why a key did nothing.
func (m *model) explainKey(k tea.KeyMsg, actions []action) {
	at := slices.IndexFunc(actions, func(a action) bool { return a.whyNot != "" && slices.Contains(a.Keys(), k.String()) })
	switch {
	case k.Paste:
		m.complain("pasted text is taken only where you type a value or a search.")
	case at >= 0:
		m.complain(actions[at].whyNot)
	case k.Type == tea.KeyRunes || k.Type == tea.KeyEnter || k.Type == tea.KeySpace || k.Type == tea.KeyLeft || k.Type == tea.KeyRight:
		m.complain("that key does nothing on this screen. Press ? for the keys.")
	}
}
