package tui

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
)

// notice stays in the status line until the next key.
type notice struct {
	text    string
	isFault bool
}

func (m *model) tell(text string)     { m.notice = notice{text: text} }
func (m *model) complain(text string) { m.notice = notice{text, true} }

// question waits for yes or no.
type question struct {
	text   string
	yes    func()
	isQuit bool // a second Ctrl-C means yes
}

func (m *model) ask(text string, yes func()) { m.question = &question{text: text, yes: yes} }

func (q *question) actions(m *model) []action {
	yes := func() {
		m.question = nil
		q.yes()
	}
	actions := []action{on("y Y", yes).shown("y", "yes"), on("ctrl+c", yes).when(q.isQuit), on("n N esc ctrl+c", func() { m.question = nil }).shown("n", "no")}
	if m.screen == m.save {
		actions = append(actions, m.save.scrolling()...)
	}
	return actions
}

// prompt is a line of text that is being typed.
type prompt struct {
	input   textinput.Model
	purpose string            // what Enter does, for the footer
	accept  func(text string) // may be nil, like typed
	typed   func(text string) // told of each change, and of the first text again on a cancel
	more    func() []action

	first string
}

func (m *model) open(p *prompt, text string) {
	p.input, p.first = textinput.New(), text
	p.input.Cursor.SetMode(cursor.CursorStatic)
	p.input.KeyMap.Paste.SetEnabled(false) // it would start a clipboard program; the terminal's own paste works
	p.input.Focus()
	p.set(text)
	m.prompt = p
}

func (p *prompt) text() string { return p.input.Value() }

func (p *prompt) set(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
}

func (p *prompt) take(k tea.KeyMsg) {
	p.input, _ = p.input.Update(k)
	if p.typed != nil {
		p.typed(p.text())
	}
}

func (p *prompt) actions(m *model) []action {
	actions := []action{
		on("enter", func() {
			m.prompt = nil
			if p.accept != nil {
				p.accept(p.text())
			}
		}).shown("enter", p.purpose),
		on("esc ctrl+c", func() {
			m.prompt = nil
			if p.typed != nil {
				p.typed(p.first)
			}
		}).shown("esc", "cancel"),
		on("ctrl+u", func() { p.take(tea.KeyMsg{Type: tea.KeyCtrlU}) }).shown("ctrl+u", "clear"),
	}
	if p.more != nil {
		actions = append(actions, p.more()...)
	}
	return actions
}

// draw shows the cursor as a character, which needs no colour, and keeps it in view.
func (p *prompt) draw(width int) line {
	runes := []rune(p.text())
	before, after := plain(string(runes[:p.input.Position()]))+paint(selected, "▏"), plain(string(runes[p.input.Position():]))
	if before.width() >= width {
		return before.fitEnd(width)
	}
	return (before + after).clip(width)
}
