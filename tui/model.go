package tui

import (
	"context"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/apctune/apctune/internal/workbench"
)

// screen is one tab. It is asked for actions and lines only once there is a draft.
type screen interface {
	title() string
	actions() []action
	draw(width, height int) []line
}

// pollDueMsg says that it is time to read the server again.
type pollDueMsg struct{}

// progressDueMsg says that it is time to draw a job's progress again.
type progressDueMsg struct{}

type model struct {
	ctx   context.Context
	in    workbench.Inputs
	after func(time.Duration, tea.Msg) tea.Cmd // a timer

	draft    *workbench.Draft // nil until the files are read
	changing job[*workbench.Draft]
	results

	width, height int
	screens       []screen
	screen        screen
	settings      *settingsScreen
	simulation    *simulationScreen
	save          *saveScreen
	help          *helpScreen // while it is open

	prompt   *prompt
	question *question
	notice   notice
	held     []tea.KeyMsg // typed while the draft was being changed

	commands        []tea.Cmd // to return from this update
	failure         error
	reading         sync.Mutex // held while the server is read
	wantsNextServer bool
}

func newModel(ctx context.Context, in workbench.Inputs) *model {
	m := &model{ctx: ctx, in: in, width: 80, height: 24}
	m.after = func(wait time.Duration, message tea.Msg) tea.Cmd {
		return tea.Tick(wait, func(time.Time) tea.Msg { return message })
	}
	m.settings, m.simulation, m.save = &settingsScreen{model: m}, &simulationScreen{model: m}, &saveScreen{model: m}
	m.screens = []screen{&overviewScreen{model: m}, &findingsScreen{model: m}, m.settings, m.simulation, &liveScreen{model: m}, m.save, &memoryScreen{model: m}}
	m.screen = m.screens[0]
	return m
}

func (m *model) Init() tea.Cmd {
	open := func(context.Context, *run) (*workbench.Draft, error) { return workbench.Open(m.in) }
	return m.changing.start(m.ctx, nil, open, func() {
		m.draft, m.failure = m.changing.value, m.changing.err
		if m.failure != nil {
			m.do(tea.Quit)
		}
	})
}

func (m *model) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	switch message := message.(type) {
	case tea.WindowSizeMsg:
		if message.Width > 0 && message.Height > 0 { // a terminal that was never given a size reports 0
			m.width, m.height = message.Width, message.Height
		}
	case tea.KeyMsg:
		m.receive(message)
	case jobDoneMsg:
		message.store()
	case pollDueMsg:
		m.waitsToPoll = false
	case progressDueMsg:
		m.waitsToProgress = false
	}
	m.releaseKeys()
	m.follow()
	commands := m.commands
	m.commands = nil
	return m, tea.Batch(commands...)
}

func (m *model) do(command tea.Cmd) { m.commands = append(m.commands, command) }

func (m *model) busy() bool { return m.changing.running != nil }
